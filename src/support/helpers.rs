//! Threads that outlive one call, so that a loop of a hundred microseconds can be shared.
//!
//! A new thread takes about that long to start, and then fills its caches and its heap. A *helper* that has finished a
//! task looks out for the next one for a while, then sleeps, and ends once nobody has wanted it for a second.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// How long a thread polls before it sleeps, and how long an idle helper lives.
const POLLING: Duration = Duration::from_millis(2);
const IDLE_LIFE: Duration = Duration::from_secs(1);

type Task<'a> = &'a (dyn Fn(usize) + Sync);
type Panic = Box<dyn Any + Send>;

#[derive(Default)]
enum State {
    #[default]
    Idle,
    Offered(Task<'static>, usize),
    Running,
    Panicked(Panic),
}

#[derive(Default)]
struct Helper {
    state: Mutex<State>,
    /// Whether `state` is `Offered` or `Running`, to be polled without the lock.
    is_busy: AtomicBool,
    changed: Condvar,
}

static IDLE: Mutex<Vec<Arc<Helper>>> = Mutex::new(Vec::new());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `own` on this thread, and offers `task(1)` to `task(helpers)` to a thread each. An offer that is not taken by
/// the end of `own` is withdrawn, so all should share one list of jobs.
pub fn with_helpers(helpers: usize, own: impl FnOnce(), task: Task) {
    // SAFETY: only the lifetime changes. A helper holds the task only while it is `Offered` or `Running`, and `dismiss`
    // ends both before this function returns. Nothing between here and there unwinds: a panic of `own` is caught.
    let lent = unsafe { std::mem::transmute::<Task, Task<'static>>(task) };
    let hired = Vec::from_iter((0..helpers).map_while(|_| Helper::hire()));
    for (number, helper) in (1..).zip(&hired) {
        helper.set(&mut lock(&helper.state), State::Offered(lent, number));
    }
    let mut first_panic = panic::catch_unwind(AssertUnwindSafe(own)).err();
    for helper in &hired {
        first_panic = first_panic.or(helper.dismiss());
    }
    lock(&IDLE).extend(hired.into_iter().rev());
    if let Some(panic) = first_panic {
        panic::resume_unwind(panic);
    }
}

impl Helper {
    /// Nothing, if the system refuses a thread.
    fn hire() -> Option<Arc<Self>> {
        let idle = lock(&IDLE).pop();
        idle.or_else(|| {
            let helper = Arc::new(Self::default());
            let own = Arc::clone(&helper);
            thread::Builder::new().spawn(move || own.serve()).ok()?;
            Some(helper)
        })
    }

    fn set(&self, state: &mut State, next: State) {
        *state = next;
        let is_busy = matches!(state, State::Offered(..) | State::Running);
        self.is_busy.store(is_busy, Relaxed);
        self.changed.notify_all();
    }

    /// Locks the state once `is_busy` is as `wanted`, or after `IDLE_LIFE`.
    fn wait_until_busy_is(&self, wanted: bool) -> MutexGuard<'_, State> {
        let (start, differs) = (Instant::now(), || self.is_busy.load(Relaxed) != wanted);
        while differs() && start.elapsed() < POLLING {
            thread::yield_now();
        }
        let waited = (self.changed).wait_timeout_while(lock(&self.state), IDLE_LIFE, |_| differs());
        waited.unwrap_or_else(PoisonError::into_inner).0
    }

    /// Withdraws the task or waits for its end, and gives its panic.
    fn dismiss(&self) -> Option<Panic> {
        let mut state = lock(&self.state);
        while matches!(*state, State::Running) {
            drop(state);
            state = self.wait_until_busy_is(false);
        }
        self.is_busy.store(false, Relaxed);
        match std::mem::take(&mut *state) {
            State::Panicked(panic) => Some(panic),
            _ => None,
        }
    }

    fn serve(self: Arc<Self>) {
        let mut idle_since = Instant::now();
        loop {
            let mut state = self.wait_until_busy_is(true);
            if let State::Offered(task, number) = *state {
                *state = State::Running;
                drop(state);
                let outcome = panic::catch_unwind(AssertUnwindSafe(move || task(number)));
                let next = outcome.map_or_else(State::Panicked, |()| State::Idle);
                self.set(&mut lock(&self.state), next);
                idle_since = Instant::now();
            } else if idle_since.elapsed() >= IDLE_LIFE {
                drop(state);
                let mut idle = lock(&IDLE);
                // One that is not listed has been hired.
                if let Some(place) = idle.iter().position(|other| Arc::ptr_eq(other, &self)) {
                    idle.remove(place);
                    return;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;
    use std::sync::atomic::AtomicUsize;

    fn on_all(helpers: usize, task: Task) {
        with_helpers(helpers, || task(0), task);
    }

    #[test]
    fn no_task_runs_twice_or_after_the_call() {
        let runs = [0; 4].map(AtomicUsize::new);
        for round in 0..2000 {
            on_all(3, &|number| {
                (0..round % 7).for_each(|_| thread::yield_now());
                runs[number].fetch_add(1, Relaxed);
            });
            let counts = runs.each_ref().map(|count| count.swap(0, Relaxed));
            assert!(counts[0] == 1 && counts.iter().all(|&count| count <= 1));
        }
    }

    #[test]
    fn tasks_run_at_once_and_nested_also_after_the_helpers_have_slept_or_ended() {
        for pause in [Duration::ZERO, 5 * POLLING, IDLE_LIFE + 50 * POLLING] {
            thread::sleep(pause);
            let (all, met) = (Barrier::new(6), AtomicUsize::new(0));
            on_all(2, &|_| {
                on_all(1, &|_| {
                    all.wait();
                    met.fetch_add(1, Relaxed);
                })
            });
            assert_eq!(met.into_inner(), 6);
        }
    }

    #[test]
    fn a_panic_reaches_the_caller_after_the_other_tasks_have_ended() {
        for failing in 0..2 {
            let (both, has_ended) = (Barrier::new(2), AtomicBool::new(false));
            let outcome = panic::catch_unwind(|| {
                on_all(1, &|number| {
                    both.wait();
                    if number == failing {
                        panic::resume_unwind(Box::new(number));
                    }
                    thread::sleep(5 * POLLING);
                    has_ended.store(true, Relaxed);
                })
            });
            assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&failing));
            assert!(has_ended.into_inner());
        }
    }
}
