import { advantage, type Result, threeDigits } from './result.ts';

const WIDTH = 820;
const LABELS = 400;
const TOP = 58;
const STEP = 22;
const PLOT = WIDTH - LABELS - 70;

/** A bar for each row: how many times better Edgewise is than its first peer. */
export function chart(results: readonly Result[]): string {
  const bars = results.map((result) => {
    const peer = result.figures[1];
    return { title: result.row.title, peer: peer.contender.name, ratio: advantage(result, peer) };
  });
  const most = Math.max(...bars.map(({ ratio }) => ratio));
  const x = (ratio: number) => Math.round(LABELS + (PLOT * ratio) / most);
  const bottom = TOP + STEP * bars.length;
  const shapes = bars.flatMap(({ title, peer, ratio }, i) => {
    const y = TOP + STEP * i;
    return [
      `<text x="16" y="${y + 14}">${title}</text>`,
      `<text x="${LABELS - 10}" y="${y + 14}" text-anchor="end" fill="#656d76">${peer}</text>`,
      `<rect x="${LABELS}" y="${y + 2}" width="${x(ratio) - LABELS}" height="16" fill="#2f81c7"/>`,
      `<text x="${Math.max(x(ratio), x(1)) + 6}" y="${y + 14}">${threeDigits(ratio)}×</text>`,
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 14}" role="img" font-family="sans-serif" font-size="12" fill="#1f2328">`,
    '<title>Edgewise against its peers</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    '<text x="16" y="28" font-size="15" font-weight="bold">How many times better Edgewise is than its peer</text>',
    ...shapes,
    `<path d="M${x(1)} ${TOP - 4}V${bottom}" stroke="#1f2328" stroke-dasharray="3 3"/>`,
    `<text x="${x(1)}" y="${TOP - 9}" text-anchor="middle" fill="#656d76">equal</text>`,
    '</svg>\n',
  ].join('\n');
}
