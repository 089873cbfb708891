/** Addressing of arrays. The compiler inlines these. */

/** The address of double number `index`. */
export function at(array: usize, index: i32): usize {
  return array + (usize(index) << 3);
}

export function get(array: usize, index: i32): f64 {
  return load<f64>(at(array, index));
}

export function set(array: usize, index: i32, value: f64): void {
  store<f64>(at(array, index), value);
}

export function getInteger(array: usize, index: i32): i32 {
  return load<i32>(array + (usize(index) << 2));
}

export function setInteger(array: usize, index: i32, value: i32): void {
  store<i32>(array + (usize(index) << 2), value);
}

export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** sum + a·b in each lane, rounded twice, as on every processor. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}
