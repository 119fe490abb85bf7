//! The numbers that steer the searches. Within its range, each changes the time and never the score.
//!
//! The *gap* of a node is its bound less the score that is needed. Its *size* is the number of its
//! placements and edges.

// The rounds on a node (`exact/worker.rs`, `exact/node.rs`)

/// Steps of the volume algorithm in one round. From 1 up.
pub const STEPS_PER_ROUND: usize = 30;
/// A node gets another round if the last left at most this part of its size. From 0 to below 1.
pub const WORTHWHILE_SIZE: f64 = 0.8;
/// It also gets one if the last left at most this part of its gap. From 0 to below 1.
pub const WORTHWHILE_GAP: f64 = 0.7;
/// Narrowing is repeated while a pass removes more than one in this many of the size. From 1 up.
pub const WORTHWHILE_NARROWING: usize = 16;
/// Steps of the depth-first search at a node, for each unit of its size. From 0 up.
pub const WALK_PER_SIZE: u64 = 10;
/// A node counts as at least this much larger than it is when work is budgeted. From 0 up.
pub const SIZE_OF_OVERHEAD: u64 = 1000;
/// Matches that the rounding heuristic grows at a node. From 0 up.
pub const GREEDY_STARTS: usize = 8;

// The volume algorithm (`exact/volume.rs`, `exact/cuts.rs`)

/// The first step size: the part of the distance to the target that a step aims to close. Above 0.
pub const FIRST_STEP_SIZE: f64 = 0.33;
/// The greatest step size. From the first step size up.
pub const MAX_STEP_SIZE: f64 = 2.2;
/// The factor on the step size after a step that lowered the bound and kept its direction. From 1 up.
pub const STEP_GROWTH: f64 = 1.15;
/// The factor after a step that did not lower the bound. Above 0, up to 1.
pub const STEP_DECAY: f64 = 0.95;
/// The target lies this part of the gap below the need, so that the bound passes it. From 0 up.
pub const OVERSHOOT: f64 = 0.05;
/// The weight of the newest solution in the exponential moving averages. Above 0, below 1.
pub const AVERAGING_WEIGHT: f64 = 0.08;
/// Steps between two searches for broken cuts. From 1 up.
pub const STEPS_PER_SEPARATION: usize = 4;
/// A cut is added once the average solution breaks it by this much. Above 0, below 1.
pub const MIN_VIOLATION: f64 = 0.01;
/// Below this squared length, the subgradient gives no direction. Above 0.
pub const MIN_SQUARED_NORM: f64 = 1e-6;

// Aspiration search (`exact/mod.rs`)

/// The first search asks for a score this part of the gap below the bound. Above 0.
pub const FIRST_ASPIRATION: f64 = 0.25;
/// The factor on that distance after a search that fails. Above 1.
pub const ASPIRATION_GROWTH: f64 = 1.5;
/// Past this part of the gap, the search asks for any improvement. From 0 to 1.
pub const LAST_ASPIRATION: f64 = 0.7;

// The subset program (`exact/subsets/`, `exact/mod.rs`)

/// The work of branch and bound on a topology-free shape before the program's first turn. From 0 up.
pub const WORK_BEFORE_SUBSETS: u64 = 3_000_000;
/// The factor by which each turn is longer than the one before. From 2 up.
pub const TURN_GROWTH: u64 = 4;
/// The program's turn is this many times as long as the next of branch and bound. From 1 up.
pub const SUBSET_SHARE: u64 = 8;
/// The most pattern vertices; the other bits of a key guard vertices. From 2 to 60.
pub const MOST_COLOURS: usize = 32;
/// The most subtrees to hold, at 24 bytes each. From 0 to 2^31.
pub const MOST_LABELS: usize = 10_000_000;
/// The most arcs times slots, at 48 bytes each. From 0 up.
pub const MOST_TABLE_ENTRIES: usize = 20_000_000;
/// Subgradient steps on the prices of the colours. From 0 up.
pub const PRICE_STEPS: usize = 10;
/// The first step size, and the factor on it after a step that did not lower the bound. Each above 0, up to 1.
pub const FIRST_PRICE_STEP: f64 = 0.4;
pub const PRICE_STEP_DECAY: f64 = 0.6;
/// The first pass asks for a score this part of the gap below the bound. Above 0.
pub const FIRST_SUBSET_GAP: f64 = 0.12;
/// The factor on that distance after a pass that fails, which about triples the work. Above 1.
pub const SUBSET_GAP_GROWTH: f64 = 1.25;
/// Past this part of the gap, a pass asks for any improvement. From 0 to 1.
pub const LAST_SUBSET_GAP: f64 = 0.85;

// Threads and long runs (`exact/explore.rs`, `divide/mod.rs`)

/// The work, in units of a few nanoseconds, that a lane does before it trades with the others. From 1 up.
pub const WORK_PER_TURN: u64 = 2_000_000;
/// While a lane is idle, the turns of the others are this many times shorter. From 1 up.
pub const SHORT_TURNS_PER_TURN: u64 = 20;
/// There is one spare lane for this many further threads, rounded up. From 1 up.
pub const THREADS_PER_SPARE_LANE: usize = 2;
/// The subset program uses one thread for a step of less work than this, since sharing it costs more. From 0 up.
pub const LEAST_SHARED_WORK: usize = 10_000;
/// A turn that is the only one shares a pass or a walk over at least this many arcs among all threads. From 0 up.
pub const LEAST_SHARED_ARCS: usize = 3000;
/// The jobs per further thread into which such a pass is cut. From 1 up.
pub const JOBS_PER_THREAD: usize = 7;
/// The centroids that each of several threads completes before the need is raised. From 1 up.
pub const CENTROIDS_PER_THREAD: usize = 256;
/// The work after which a single tree first gets a depth-first search over the whole host. From 1 up.
pub const FIRST_LONG_WALK: u64 = 20_000_000;
/// The repetitions of `divide` that a thread does before the threads compare results: the fewest and the most.
pub const BATCH: std::ops::RangeInclusive<u64> = 8..=256;

// Edits (`exact/mod.rs`, `exact/screen.rs`, `exact/wiring.rs`)

/// Edited patterns whose searches are open at once. Each may hold several copies of the host. From 1 up.
pub const MOST_OPEN_SHAPES: usize = 16;
/// The bytes of tables that edited patterns share, after which all are forgotten. From 0 up.
pub const SCREEN_BYTES: usize = 256 << 20;
/// The most insertions between trees whose forests are enumerated; six form 20 forests. From 0 to about 10.
pub const MOST_WIRED: usize = 6;
/// The work after which the proof of a query with edits is given up: about half a minute. From 0 up.
pub const PROOF_WORK_WITH_EDITS: u64 = 5_000_000_000;
