import { advantage, type Figure, formatValue, type Result, threeDigits } from './result.ts';

type Columns = Record<string, (figure: Figure, result: Result) => string>;

const isSubject = (figure: Figure, { figures }: Result) => figure === figures[0];
const percent = (share: number) => `${Math.round(100 * share)}%`;

export const FOR_USERS: Columns = {
  Work: (figure, result) => (isSubject(figure, result) ? result.row.title : ''),
  Contender: ({ contender }) => contender.name,
  Median: ({ median }, { row }) => formatValue(median, row.unit),
  // A median of zero has no share to give.
  Spread: ({ spread }) => (Number.isFinite(spread) ? `±${percent(spread)}` : ''),
  'CPU (µs)': ({ cpu }) => (cpu === undefined ? '' : threeDigits(cpu)),
  Ratio: (figure, result) => (isSubject(figure, result) ? '' : `${threeDigits(advantage(result, figure))}×`),
};

export const FOR_DEVELOPERS: Columns = {
  ...FOR_USERS,
  Work: (figure, result) => (isSubject(figure, result) ? result.row.id : ''),
  Stolen: ({ stolen }) => percent(stolen),
  Target(figure, result) {
    const { target } = figure.contender;
    return target === undefined
      ? ''
      : `${target}×, ${advantage(result, figure) >= target ? 'met' : 'MISSED'}`;
  },
};

/** Markdown, padded so that it also reads in a terminal. */
export function table(results: readonly Result[], columns: Columns): string {
  const header = Object.keys(columns);
  const body = results.flatMap((result) =>
    result.figures.map((figure) => Object.values(columns).map((cell) => cell(figure, result))),
  );
  const widths = header.map((_, column) =>
    Math.max(...[header, ...body].map((cells) => cells[column].length)),
  );
  return [header, widths.map((width) => '-'.repeat(width)), ...body]
    .map((cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`)
    .join('\n');
}
