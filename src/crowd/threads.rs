//! Sharing out work that is the same for each person.
//!
//! Slots are in the order of people's places, so a thread that takes the same run of slots in each step
//! finds them, and their neighbours, in its own cache.

use rayon::prelude::*;

/// People that a thread takes at a time.
pub const CHUNK: usize = 128;
/// For fewer people, waking another thread costs more than it saves.
const FEWEST_FOR_HEAVY_WORK: usize = 512;
const FEWEST_FOR_LIGHT_WORK: usize = 2048;

/// How many threads should share light work on so many people.
pub fn for_light_work(people: usize) -> usize {
    if people < FEWEST_FOR_LIGHT_WORK { 1 } else { rayon::current_num_threads() }
}

/// Does `work` on each of `chunks`. A thread that is done takes chunks from the others.
pub fn share_heavy<T: IndexedParallelIterator>(chunks: T, work: impl Fn(T::Item) + Send + Sync) {
    let is_shared = chunks.len() * CHUNK >= FEWEST_FOR_HEAVY_WORK && rayon::current_num_threads() > 1;
    // Rayon runs what it cannot split on the calling thread.
    let length = if is_shared { 1 } else { usize::MAX };
    chunks.with_min_len(length).with_max_len(length).for_each(work);
}

/// `chunks` in one run for each thread, for work that takes less time than moving a chunk between caches.
pub fn share_light<T: IndexedParallelIterator>(chunks: T) -> impl IndexedParallelIterator<Item = T::Item> {
    let length = chunks.len() / for_light_work(chunks.len() * CHUNK);
    chunks.with_min_len(length)
}
