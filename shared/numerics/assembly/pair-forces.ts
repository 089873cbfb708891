/**
 * The forces of t-SNE. Each axis is a run of `count` values.
 * The repulsion takes all pairs, four at a time in single precision.
 */
import { get, getInteger } from './memory';

function place(array: usize, index: i32): usize {
  return array + (usize(index) << 2);
}

function total(lanes: v128): f32 {
  const low = f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1);
  return low + (f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3));
}

function addTo(target: usize, amount: f32): void {
  store<f32>(target, load<f32>(target) + amount);
}

/** Point i against the points before `end`, a multiple of four, on exactly two axes. */
function repelInPlane(xs: usize, count: i32, i: i32, end: i32, xForces: usize): f32 {
  const ys = place(xs, count);
  const yForces = place(xForces, count);
  const x = v128.load32_splat(place(xs, i));
  const y = v128.load32_splat(place(ys, i));
  const one = f32x4.splat(1);
  let sum = f32x4.splat(0);
  let xSum = sum;
  let ySum = sum;
  for (let j: usize = 0, stop = usize(end) << 2; j < stop; j += 16) {
    const dx = f32x4.sub(x, v128.load(xs + j));
    const dy = f32x4.sub(y, v128.load(ys + j));
    const weight = f32x4.div(one, f32x4.add(f32x4.add(one, f32x4.mul(dx, dx)), f32x4.mul(dy, dy)));
    const square = f32x4.mul(weight, weight);
    const xPush = f32x4.mul(square, dx);
    const yPush = f32x4.mul(square, dy);
    sum = f32x4.add(sum, weight);
    xSum = f32x4.add(xSum, xPush);
    ySum = f32x4.add(ySum, yPush);
    v128.store(xForces + j, f32x4.sub(v128.load(xForces + j), xPush));
    v128.store(yForces + j, f32x4.sub(v128.load(yForces + j), yPush));
  }
  addTo(place(xForces, i), total(xSum));
  addTo(place(yForces, i), total(ySum));
  return total(sum);
}

/** The same on any number of axes, one axis at a time. */
function repelInSpace(points: usize, count: i32, axes: i32, i: i32, end: i32, forces: usize, weights: usize): f32 {
  const one = f32x4.splat(1);
  const stop = usize(end) << 2;
  for (let axis = 0; axis < axes; axis++) {
    const xs = place(points, axis * count);
    const x = v128.load32_splat(place(xs, i));
    for (let j: usize = 0; j < stop; j += 16) {
      const dx = f32x4.sub(x, v128.load(xs + j));
      v128.store(weights + j, f32x4.add(axis === 0 ? one : v128.load(weights + j), f32x4.mul(dx, dx)));
    }
  }
  let sum = f32x4.splat(0);
  for (let j: usize = 0; j < stop; j += 16) {
    const weight = f32x4.div(one, v128.load(weights + j));
    sum = f32x4.add(sum, weight);
    v128.store(weights + j, f32x4.mul(weight, weight));
  }
  for (let axis = 0; axis < axes; axis++) {
    const xs = place(points, axis * count);
    const xForces = place(forces, axis * count);
    const x = v128.load32_splat(place(xs, i));
    let xSum = f32x4.splat(0);
    for (let j: usize = 0; j < stop; j += 16) {
      const push = f32x4.mul(v128.load(weights + j), f32x4.sub(x, v128.load(xs + j)));
      xSum = f32x4.add(xSum, push);
      v128.store(xForces + j, f32x4.sub(v128.load(xForces + j), push));
    }
    addTo(place(xForces, i), total(xSum));
  }
  return total(sum);
}

function repelPair(points: usize, count: i32, axes: i32, i: i32, j: i32, forces: usize): f32 {
  let spread: f32 = 1;
  for (let start = 0; start < axes * count; start += count) {
    const dx = load<f32>(place(points, start + i)) - load<f32>(place(points, start + j));
    spread += dx * dx;
  }
  const weight: f32 = 1 / spread;
  for (let start = 0; start < axes * count; start += count) {
    const push = weight * weight * (load<f32>(place(points, start + i)) - load<f32>(place(points, start + j)));
    addTo(place(forces, start + i), push);
    addTo(place(forces, start + j), -push);
  }
  return weight;
}

/** With w = 1 / (1 + ‖yᵢ − yⱼ‖²), adds Σⱼ w²(yᵢ − yⱼ) to each point's force and returns Σ w over ordered pairs. */
export function repel(points: usize, count: i32, axes: i32, forces: usize, weights: usize): f64 {
  let sum: f64 = 0;
  for (let i = 1; i < count; i++) {
    const end = i & ~3;
    if (axes === 2) sum += repelInPlane(points, count, i, end, forces);
    else sum += repelInSpace(points, count, axes, i, end, forces, weights);
    for (let j = end; j < i; j++) sum += repelPair(points, count, axes, i, j, forces);
  }
  return 2 * sum;
}

/** Takes factor · p · w(yᵢ − yⱼ) from i's force and adds it to j's, for each edge of weight p. All are doubles. */
export function attract(
  points: usize,
  count: i32,
  axes: i32,
  from: usize,
  to: usize,
  weights: usize,
  edges: i32,
  factor: f64,
  forces: usize,
): void {
  const stride = usize(count) << 3;
  const stop = stride * usize(axes);
  for (let edge = 0; edge < edges; edge++) {
    const i = usize(getInteger(from, edge)) << 3;
    const j = usize(getInteger(to, edge)) << 3;
    let spread: f64 = 1;
    for (let start: usize = 0; start < stop; start += stride) {
      const dx = load<f64>(points + start + i) - load<f64>(points + start + j);
      spread += dx * dx;
    }
    const strength = (factor * get(weights, edge)) / spread;
    for (let start: usize = 0; start < stop; start += stride) {
      const pull = strength * (load<f64>(points + start + i) - load<f64>(points + start + j));
      store<f64>(forces + start + i, load<f64>(forces + start + i) - pull);
      store<f64>(forces + start + j, load<f64>(forces + start + j) + pull);
    }
  }
}
