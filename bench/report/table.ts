import { advantage, formatValue, type Result, threeDigits } from './result.ts';

const HEADER = ['Work', 'Contender', 'Median', 'Spread', 'Stolen', 'CPU (µs)', 'Ratio', 'Target'];

function cellsOf(result: Result): string[][] {
  const { row, figures } = result;
  return figures.map((figure, i) => {
    const { name, target } = figure.contender;
    const ratio = advantage(result, figure);
    return [
      i === 0 ? `${row.title} (\`${row.id}\`)` : '',
      name,
      formatValue(figure.median, row.unit),
      `±${Math.round(100 * figure.spread)}%`,
      `${Math.round(100 * figure.stolen)}%`,
      figure.cpu === undefined ? '' : threeDigits(figure.cpu),
      i === 0 ? '' : `${threeDigits(ratio)}×`,
      target === undefined ? '' : `${target}×, ${ratio >= target ? 'met' : '**missed**'}`,
    ];
  });
}

/** Markdown, padded so that it also reads in a terminal. */
export function table(results: readonly Result[]): string {
  const rows = [HEADER, ...results.flatMap(cellsOf)];
  const widths = HEADER.map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  rows.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  return rows.map((cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`).join('\n');
}
