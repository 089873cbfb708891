import fc from 'fast-check';
import { DOMParser, parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { type DrawnEdge, drawing } from '../../../../shared/analyses/pc/drawing.js';
import { figureSection } from '../../../../shared/report/figures/registry.js';

const nodes = ['a"\\', '<script>&amp;', '__proto__', 'x\n\0', 'alone'];
const edges: DrawnEdge[] = [
  { from: nodes[0], to: nodes[2], type: 'directed', frequency: 0.5 },
  { from: nodes[1], to: nodes[2], type: 'conflict' },
  { from: nodes[2], to: nodes[3], type: 'undirected' },
];
const page = (names: string[], links: DrawnEdge[]) => figureSection(drawing(names, links).figures[0]).source;

test('DOT quotes names and marks each type of edge', () => {
  const dot = drawing(nodes, edges).files['graph.dot'];
  expect(dot).toContain(String.raw`"a\"\\" -> "__proto__" [type=directed, frequency="0.5", label="0.50"];`);
  expect(dot).toContain(String.raw`"__proto__" -> "x\n\u0000" [type=undirected, dir=none];`);
  expect(dot).toContain('[label="<script>&amp;amp;"]');
  expect(dot).toContain('[type=conflict, dir=both, style=dashed]');
});

test('GraphML keeps names as text, and has an arc each way for an edge with no one direction', () => {
  const xml = new DOMParser().parseFromString(drawing(nodes, edges).files['graph.graphml'], 'text/xml');
  const all = (tag: string): any[] => [...xml.querySelectorAll(tag)];
  expect(all('node').map((node) => node.textContent)).toEqual(nodes.with(3, 'x\n\\u0000'));
  const arcs = all('edge').map((arc) => arc.getAttribute('source') + arc.getAttribute('target'));
  expect(arcs).toEqual(['n0n2', 'n1n2', 'n2n1', 'n2n3', 'n3n2']);
});

test('the figure keeps names as text and lists the nodes with no edge', () => {
  const { document } = parseHTML(page(nodes, edges));
  expect(document.querySelector('script')).toBeNull();
  expect(document.querySelectorAll('rect')).toHaveLength(4);
  expect(document.querySelector('.note')?.textContent).toBe('1 node with no edge: alone.');
  expect(page(['a', 'b'], [])).toContain('2 nodes with no edge: a, b.');
});

test('any small graph is drawn whole, the same each time, with no boxes overlapping', () => {
  const names = [...'abcdefghi'];
  const pairs = names.flatMap((from, i) => names.slice(0, i).map((to) => [from, to]));
  fc.assert(
    fc.property(fc.shuffledSubarray(pairs), (chosen) => {
      const links = chosen.map(
        ([a, b], i): DrawnEdge => ({ from: i % 2 ? a : b, to: i % 2 ? b : a, type: 'conflict' }),
      );
      const { parts } = (drawing(names, links).figures[0] as any).view;
      expect(parts.flatMap((part: any) => part.edges)).toHaveLength(links.length);
      for (const { nodes: boxes } of parts) {
        const touching = (a: any) =>
          boxes.filter((b: any) => Math.abs(a.x - b.x) < a.width && Math.abs(a.y - b.y) < a.height);
        expect(boxes.flatMap(touching)).toEqual(boxes);
      }
      expect(page(names, links)).toBe(page(names, links));
      expect(page(names, links)).not.toContain('NaN');
    }),
    { seed: 1, numRuns: 10 },
  );
});

test('a large graph is summarised', () => {
  const names = Array.from({ length: 2000 }, (_, i) => `x${i}`);
  const links = names.slice(3, 203).map((to): DrawnEdge => ({ from: 'x2', to, type: 'directed' }));
  links.push({ from: 'x0', to: 'x1', type: 'undirected' });
  const { view } = drawing(names, links).figures[0] as any;
  expect(view.partSizes).toEqual([201, 2]);
  expect(view.bestConnected[0]).toEqual({ name: 'x2', degree: 200 });
  expect(view.degreeCounts.slice(0, 3)).toEqual([1797, 202, 0]);
  expect(page(names, links)).toContain('2,000 nodes and 201 edges');
});
