/**
 * Each test against R 4, to a relative 1e-7. There, `d` is airquality with the factors made below, and
 * z <- function(e) { e <- na.omit(e); c(atanh(-cov2cor(solve(cor(e)))[1, 2]), nrow(e) - ncol(e) - 1) }.
 */
import { expect, test } from 'vitest';
import { makeTest } from '../../../../shared/methods/independence/choose.js';
import { readTable } from '../../../../shared/table/read.js';
import { factorColumn, type NumberColumn, numberColumn } from '../../../../shared/table/table.js';

const numbers = (await readTable('examples/airquality.csv')).columns as NumberColumn[];
const [OZONE, SOLAR, WIND, TEMP, , DAY, MONTH, HOT, HIGH, BREEZE] = Array.from({ length: 10 }, (_, place) => place);

function cut({ name, values }: NumberColumn, ...breaks: number[]) {
  const level = (value: number) => (Number.isNaN(value) ? null : String(breaks.filter((at) => value > at).length));
  return factorColumn(`${name} group`, Array.from(values, level));
}

function columnsWith(gap: number) {
  const ozone = numberColumn(
    'Ozone',
    numbers[OZONE].values.map((value) => (Number.isNaN(value) ? gap : value)),
  );
  const factors = [cut(numbers[4], 5, 6, 7, 8), cut(numbers[TEMP], 79), cut(ozone, 30), cut(numbers[WIND], 8, 12)];
  return [ozone, ...numbers.slice(1), ...factors];
}

const observed = [columnsWith(Number.NaN)];
const imputed = [20, 40, 60].map(columnsWith);

test.each([
  // t <- cor.test(d$Ozone, d$Solar.R); 2 * pnorm(-atanh(t$estimate) * sqrt(t$parameter - 1))
  ['fisher', observed, OZONE, SOLAR, [], 0.00015798097007784],
  // v <- z(d[1:4]); 2 * pnorm(-abs(v[1]) * sqrt(v[2])), and the same for d[c(3, 6, 4)]
  ['fisher', observed, OZONE, SOLAR, [WIND, TEMP], 0.011022356146185],
  ['fisher', observed, WIND, DAY, [TEMP], 0.6511839860856],
  // The same for d[1:4], after qnorm(rank(x, na.last = "keep") / (sum(!is.na(x)) + 1))
  ['rank', observed, OZONE, SOLAR, [WIND, TEMP], 6.7164302387678e-5],
  // loglin(table(high, breeze, hot), list(c(1, 3), c(2, 3))), and the same for table(hot, breeze, month)
  ['g2', observed, HIGH, BREEZE, [HOT], 0.012716978116424],
  ['g2', observed, HOT, BREEZE, [MONTH], 0.059754934679537],
  // a <- lm(Ozone ~ Temp + breeze, d); pchisq(109 * log(deviance(a) / deviance(update(a, . ~ . + month))), 4, lower = FALSE)
  ['mixed', observed, OZONE, MONTH, [TEMP, BREEZE], 0.078374440459407],
  // The mean fall in deviance of glm(hot ~ Wind + high, binomial) and glm(high ~ Wind + hot, binomial)
  ['mixed', observed, HOT, HIGH, [WIND], 1.0202510085543e-8],
  // The same of nnet::multinom(breeze ~ Temp + high, reltol = 1e-15) and glm(high ~ Temp + breeze, binomial)
  ['mixed', observed, HIGH, BREEZE, [TEMP], 0.11856862632895],
  // q <- mice::pool.scalar(z values, 1 / z sizes); 2 * pt(-abs(q$qbar) / sqrt(q$t), 2 * (1 + 1 / q$r)^2)
  ['fisher', imputed, OZONE, WIND, [TEMP], 4.29365253668e-5],
  // mitml:::.D2 of the three loglin statistics
  ['g2', imputed, HIGH, BREEZE, [HOT], 0.17370063227954],
] as const)('%s agrees with R (%#)', (name, tables, x, y, set, p) => {
  expect(Math.abs(makeTest(name, tables).given(set)(x, y) / p - 1)).toBeLessThan(1e-7);
});
