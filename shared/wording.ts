/** Pieces of the messages that users read. */

export function quote(text: string): string {
  return JSON.stringify(text);
}

/** `"a", "b" and 3 more` */
export function quoteList(texts: readonly string[], most = 8): string {
  const shown = texts.slice(0, most).map(quote).join(', ');
  return texts.length > most ? `${shown} and ${texts.length - most} more` : shown;
}

/** `"a" -> "b" -> "c"` */
export function quotePath(texts: readonly string[]): string {
  return texts.map(quote).join(' -> ');
}

/** `1 row`, `2 rows` */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

/** Edit distance in which swapping two neighbours is one edit. */
function editDistance(a: string, b: string): number {
  let before: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], before[j - 2] + 1);
    }
    [before, previous] = [previous, row];
  }
  return previous[b.length];
}

/** The remedy for an unknown name: `did you mean "weight"?`, or the choices when none is close. */
export function suggest(unknown: string, choices: readonly string[]): string {
  let best: string | undefined;
  let bound = Math.min(3, Math.max(1, Math.floor(unknown.length / 3))) + 1;
  for (const choice of choices) {
    if (Math.abs(choice.length - unknown.length) >= bound) continue;
    const distance = editDistance(unknown.slice(0, 100).toLowerCase(), choice.slice(0, 100).toLowerCase());
    if (distance < bound) [best, bound] = [choice, distance];
  }
  return best === undefined ? `choose from ${quoteList(choices, 20)}` : `did you mean ${quote(best)}?`;
}

const LONGEST_DISPLAYED = 80;

/** Text on one line, with nothing that a terminal would obey, cut to `longest` characters. */
export function displayText(text: string, longest = LONGEST_DISPLAYED): string {
  const characters = [...text.slice(0, 2 * longest + 2).replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, ' ')];
  return characters.length > longest ? `${characters.slice(0, longest - 1).join('')}…` : characters.join('');
}

export function durationText(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
