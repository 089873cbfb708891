/** The report's style sheet, and the colours that its figures share with it. */

/** Blue and orange stay distinct under the common kinds of colour blindness. */
export const COLOURS = { ink: '#1c2430', muted: '#5b6675', rule: '#dde2e8', main: '#2563a8', contrast: '#d4590f' };

/** For groups and curves, in turn. */
export const PALETTE = [
  COLOURS.main,
  COLOURS.contrast,
  '#2a9d8f',
  '#8e5bb5',
  '#c9a227',
  '#c8456b',
  '#58a6d6',
  '#6b7785',
];

/** How many columns of a table fit across a printed page. */
export const COLUMNS_ON_PAPER = 12;

export const STYLE = `
*{box-sizing:border-box}
html{color-scheme:light;-webkit-text-size-adjust:100%;print-color-adjust:exact}
body{max-width:62rem;margin:0 auto;padding:2.5rem clamp(1rem,4vw,2rem) 3rem;color:${COLOURS.ink};background:#fff;
font:1rem/1.5 system-ui,-apple-system,"Segoe UI",Roboto,"Helvetica Neue",Arial,sans-serif;overflow-wrap:anywhere}
h1{margin:.1rem 0 .3rem;font-size:clamp(1.5rem,5vw,2rem);line-height:1.2;letter-spacing:-.01em}
h2{margin:2.5rem 0 0;padding-bottom:.4rem;border-bottom:1px solid ${COLOURS.rule};color:${COLOURS.muted};
font-size:.8rem;letter-spacing:.08em;text-transform:uppercase}
h3{margin:0;font-size:1.15rem}
h4{margin:0;font-size:.875rem}
h4 span{color:${COLOURS.muted};font-weight:400}
p{margin:0}
a{color:${COLOURS.main}}
code{font:.875em ui-monospace,SFMono-Regular,Menlo,Consolas,monospace}
section,figure{margin:1.5rem 0 2rem}
header p,figcaption p,.heading p,.note,dt,.gap{color:${COLOURS.muted}}
header .brand{color:${COLOURS.main};font-size:.8rem;font-weight:700;letter-spacing:.08em;text-transform:uppercase}
figcaption{max-width:46rem;margin-bottom:.75rem}
figcaption p{font-size:.925rem}
.heading{display:flex;flex-wrap:wrap;gap:0 1rem;align-items:baseline;justify-content:space-between;margin-bottom:.4rem}
.heading p,.note{font-size:.85rem}
.note{margin-top:.5rem}
.warnings{margin:1.5rem 0;padding:.8rem 1.1rem;border-left:4px solid #c98a00;background:#fff8e6}
.warnings h2{margin:0;padding:0;border:0;color:#7a5200}
.warnings ul{margin:.3rem 0 0;padding-left:1.1rem}
.scroll{overflow-x:auto}
table{min-width:min(100%,30rem);border-collapse:collapse;font-size:.875rem;font-variant-numeric:tabular-nums}
table+table{margin-top:.75rem}
th,td{padding:.35rem .8rem;border-bottom:1px solid ${COLOURS.rule};text-align:left;white-space:nowrap}
th{border-bottom:1.5px solid ${COLOURS.ink}}
th:first-child,td:first-child{padding-left:0}
td.factor:first-child,th.factor:first-child{position:sticky;left:0;max-width:45vw;overflow:hidden;
text-overflow:ellipsis;background:#fff}
.number{text-align:right}
svg{display:block;max-width:100%;height:auto;overflow:visible;font-family:inherit;font-variant-numeric:tabular-nums}
.panels{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,15.5rem),1fr));gap:1.25rem 1.5rem}
.panels svg{width:100%;max-width:24rem}
.legend{display:flex;flex-wrap:wrap;gap:.2rem 1.25rem;margin-bottom:.75rem;font-size:.85rem}
.legend i{display:inline-block;width:1.1rem;height:.7rem;margin-right:.4rem}
.narrow,.paper{display:none}
dl{display:grid;grid-template-columns:fit-content(40%) 1fr;gap:.25rem 1.5rem;margin:1rem 0 0;font-size:.925rem}
dd{margin:0}
@media screen and (max-width:40rem){.wide{display:none}.narrow{display:block}th,td{padding-inline:.55rem}}
@media print{
html{font-size:10pt}
body{max-width:none;padding:0}
h2,.heading,figcaption,.legend{break-after:avoid}
tr,svg,dl,.panels>div{break-inside:avoid}
.panels{grid-template-columns:repeat(3,1fr)}
.scroll{overflow:visible}
table{font-size:8pt}
th,td{padding:.2rem .4rem}
tr>:nth-child(n+${COLUMNS_ON_PAPER + 1}){display:none}
.paper{display:block}
a{color:inherit;text-decoration:none}
}`;
