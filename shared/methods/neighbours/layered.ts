/**
 * Layered nearest neighbours (Biau and Devroye, 2010): the points whose closed box with the target holds no other point.
 * Only comparisons are used, so the answer does not change under an increasing transformation of a column.
 */

/** Whether `inner` lies in the box with corners `target` and `outer`. */
function inBox(inner: Float64Array, target: Float64Array, outer: Float64Array): boolean {
  for (let j = 0; j < target.length; j++) {
    const value = inner[j];
    if ((value < target[j] && value < outer[j]) || (value > target[j] && value > outer[j])) return false;
  }
  return true;
}

/**
 * Groups points so that none lies in the box of a point from another group: by their side of the target, in the columns
 * where no point is level with it. Orthants whose hashes collide merely share a group.
 */
function orthants(points: readonly Float64Array[], target: Float64Array): Iterable<number[]> {
  const dividing = [...target.keys()].filter((j) => points.every((point) => point[j] !== target[j]));
  const groups = new Map<number, number[]>();
  points.forEach((point, index) => {
    let hash = 0;
    for (const j of dividing) hash = (Math.imul(hash, 3) + Number(point[j] > target[j])) | 0;
    const group = groups.get(hash);
    if (group) group.push(index);
    else groups.set(hash, [index]);
  });
  return groups.values();
}

/** The places of the layered neighbours among distinct points, in order. There is one at least, if there is a point. */
export function layeredNeighbours(points: readonly Float64Array[], target: Float64Array): Int32Array {
  const found: number[] = [];
  for (const group of orthants(points, target)) {
    let layer: number[] = [];
    for (const index of group) {
      if (layer.some((other) => inBox(points[other], target, points[index]))) continue;
      layer = layer.filter((other) => !inBox(points[index], target, points[other]));
      layer.push(index);
    }
    for (const index of layer) found.push(index);
  }
  return Int32Array.from(found).sort();
}
