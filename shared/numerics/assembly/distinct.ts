/** Sorting of distinct integers below a known limit, without comparisons that the processor must guess. */
import { getInteger, setInteger } from './memory';

/** Up to this many keys, counting the smaller ones four at a time is quicker than marking bits. */
const FEW = 40;

function sortByCounting(keys: usize, count: i32, sorted: usize): void {
  const end = keys + (usize(count) << 2);
  v128.store(end, i32x4.splat(i32.MAX_VALUE));
  for (let four = keys; four < end; four += 16) {
    const own = v128.load(four);
    let places = i32x4.splat(0);
    for (let other = keys; other < end; other += 4) {
      places = i32x4.sub(places, i32x4.gt_s(own, v128.load32_splat(other)));
    }
    setInteger(sorted, i32x4.extract_lane(places, 0), i32x4.extract_lane(own, 0));
    setInteger(sorted, i32x4.extract_lane(places, 1), i32x4.extract_lane(own, 1));
    setInteger(sorted, i32x4.extract_lane(places, 2), i32x4.extract_lane(own, 2));
    setInteger(sorted, i32x4.extract_lane(places, 3), i32x4.extract_lane(own, 3));
  }
}

function mark(words: usize, bit: i32): void {
  const word = words + (usize(bit >> 6) << 3);
  store<u64>(word, load<u64>(word) | (u64(1) << u64(bit)));
}

/** Reads a word and clears it. */
function takeWord(words: usize, index: i32): u64 {
  const word = load<u64>(words + (usize(index) << 3));
  store<u64>(words + (usize(index) << 3), 0);
  return word;
}

/** A bit for each key, and a bit for each word of those, so that empty stretches are passed quickly. */
function sortByMarking(keys: usize, count: i32, limit: i32, sorted: usize, marks: usize): void {
  const summary = marks + (usize((limit >> 6) + 1) << 3);
  for (let i = 0; i < count; i++) {
    const key = getInteger(keys, i);
    mark(marks, key);
    mark(summary, key >> 6);
  }
  let place = 0;
  for (let group = 0; place < count; group++) {
    for (let words = takeWord(summary, group); words !== 0; words &= words - 1) {
      const word = (group << 6) + i32(ctz(words));
      for (let bits = takeWord(marks, word); bits !== 0; bits &= bits - 1) {
        setInteger(sorted, place++, (word << 6) + i32(ctz(bits)));
      }
    }
  }
}

/** `keys` and `sorted` have room for four more. `marks` holds limit / 4 + 16 bytes of zeros, and is left so. */
export function sortDistinct(keys: usize, count: i32, limit: i32, sorted: usize, marks: usize): void {
  if (count <= FEW) sortByCounting(keys, count, sorted);
  else sortByMarking(keys, count, limit, sorted, marks);
}
