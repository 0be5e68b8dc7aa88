//! Sharing out work that is the same for each person.
//!
//! Slots are in the order of people's places, so a thread that takes the same run of slots in each step
//! finds them, and their neighbours, in its own cache. Threads stay awake through a step: left alone,
//! rayon's sleep within microseconds, and on a busy host a virtual core takes a whole step to wake.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rayon::iter::plumbing::{Producer, ProducerCallback};
use rayon::prelude::*;

/// People that a thread takes at a time.
pub const CHUNK: usize = 128;
/// For fewer people, waking another thread costs more than it saves.
const FEWEST_FOR_HEAVY_WORK: usize = 512;
const FEWEST_FOR_LIGHT_WORK: usize = 2048;
/// A thread that has had nothing to do for this long may sleep: whoever it waits for has lost their core.
const LONGEST_IDLE_WAIT: Duration = Duration::from_micros(500);

thread_local! {
    static IS_WAITING: Cell<bool> = const { Cell::new(false) };
}

/// Whether heavy work on so many people is shared, if there are threads to share it.
pub fn is_worth_sharing(people: usize) -> bool {
    people >= FEWEST_FOR_HEAVY_WORK
}

/// How many threads should share light work on so many people.
pub fn for_light_work(people: usize) -> usize {
    if people < FEWEST_FOR_LIGHT_WORK { 1 } else { rayon::current_num_threads() }
}

/// Does a `step` of so many people, with the other threads standing by for what it shares out.
pub fn with_helpers(people: usize, step: impl FnOnce() + Send) {
    let helpers = for_light_work(people) - 1;
    let is_done = AtomicBool::new(false);
    if helpers == 0 {
        return step();
    }
    let stand_by = |_| {
        // The step cannot end while a thread is kept from a part of it.
        if !IS_WAITING.get() {
            help_until(&is_done);
        }
    };
    rayon::join(|| finish(step, &is_done), || (0..helpers).into_par_iter().with_max_len(1).for_each(stand_by));
}

/// Does `work` on each of `chunks`. A thread that is done takes chunks from the others.
pub fn share_heavy<T: IndexedParallelIterator>(chunks: T, work: impl Fn(T::Item) + Sync) {
    let count = chunks.len();
    let is_shared = is_worth_sharing(count * CHUNK) && rayon::current_num_threads() > 1;
    chunks.with_producer(Halving { work: &work, count, longest_run: if is_shared { 1 } else { count } });
}

/// The same in one run for each thread, for work that takes less time than moving a chunk between caches.
pub fn share_light<T: IndexedParallelIterator>(chunks: T, work: impl Fn(T::Item) + Sync) {
    let count = chunks.len();
    chunks.with_producer(Halving { work: &work, count, longest_run: count.div_ceil(for_light_work(count * CHUNK)) });
}

/// `rayon::join`, for a thread that stays awake while another finishes `second`.
pub fn join(first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
    let is_taken = AtomicBool::new(false);
    let is_done = AtomicBool::new(false);
    rayon::join(
        || {
            first();
            if is_taken.load(Ordering::Relaxed) {
                help_until(&is_done);
            }
        },
        || {
            is_taken.store(true, Ordering::Relaxed);
            finish(second, &is_done);
        },
    );
}

/// The flag only ends a wait; `rayon::join` hands over the results.
fn finish(work: impl FnOnce(), is_done: &AtomicBool) {
    work();
    is_done.store(true, Ordering::Relaxed);
}

fn help_until(is_done: &AtomicBool) {
    let was_waiting = IS_WAITING.replace(true);
    let mut last_work = Instant::now();
    while !is_done.load(Ordering::Relaxed) && last_work.elapsed() < LONGEST_IDLE_WAIT {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => last_work = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
    IS_WAITING.set(was_waiting);
}

/// Splits `count` chunks until each run is short enough.
struct Halving<'a, F> {
    work: &'a F,
    count: usize,
    longest_run: usize,
}

impl<T, F: Fn(T) + Sync> ProducerCallback<T> for Halving<'_, F> {
    type Output = ();

    fn callback<P: Producer<Item = T>>(self, chunks: P) {
        let Self { work, count, longest_run } = self;
        if count <= longest_run {
            return chunks.into_iter().for_each(work);
        }
        let middle = count.div_ceil(longest_run) / 2 * longest_run;
        let (lower, upper) = chunks.split_at(middle);
        let half = |count| Self { work, count, longest_run };
        join(|| half(middle).callback(lower), || half(count - middle).callback(upper));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_chunk_is_worked_on_once_on_any_number_of_threads() {
        for threads in [1, 2, 3, 9] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            for people in [0, 1, 511, 2048, 5000] {
                let mut visits = vec![0; people];
                let visit = |chunk: &mut [u8]| chunk.iter_mut().for_each(|count| *count += 1);
                pool.install(|| {
                    with_helpers(people, || {
                        share_heavy(visits.par_chunks_mut(CHUNK), visit);
                        share_light(visits.par_chunks_mut(CHUNK), visit);
                    });
                });
                assert_eq!(visits, vec![2; people], "{threads} threads");
            }
        }
    }
}
