//! Every number that steers the heuristic search: its default, the range in which it makes sense, and
//! its meaning. None of them can make an answer invalid.
//!
//! *Work* is counted in the units of `Effort`, a nanosecond or two each. The *size* of a graph is the
//! number of its nodes and arcs. The factors in calls of `Effort::spend` are not tunables: they are the
//! measured costs of the loops beside them.

macro_rules! tunables {
    ($($(#[$meaning:meta])* $name:ident: $type:ty = $default:expr, $least:literal..=$most:expr;)*) => {$(
        $(#[$meaning])*
        pub const $name: $type = $default;
        const _: () = assert!($least <= $name && $name <= $most);
    )*};
}

tunables! {
    // The start.

    /// Up to this size the first order takes milliseconds, and is finished even after a stop.
    PROMPT_SIZE: usize = 200_000, 1..=10_000_000;
    /// A vertex of larger degree is heavy.
    HEAVY_DEGREE: usize = 48, 16..=1000;
    /// The first order avoids the rows of heavy vertices if their squared degrees pass this per unit of size.
    HEAVY_WORK_PER_SIZE: u64 = 100, 1..=100_000;
    /// It then eliminates vertices of up to this degree with explicit fill,
    PEELED_DEGREE: usize = 12, 2..=16;
    /// in passes, as long as each takes this share of the vertices.
    PEELED_LEAST_SHARE: f64 = 0.2, 0.01..=1.0;
    /// Contraction makes a wide graph dense. Past this width only a part is contracted for the lower bound.
    FULL_BOUND_WIDTH: usize = 64, 1..=1000;
    /// The arcs of that part.
    PARTIAL_BOUND_ARCS: usize = 100_000, 1000..=10_000_000;
    /// The runs of exact least fill in `quick_decomposition`.
    QUICK_FILL_RUNS: usize = 3, 1..=100;
    /// The work allowed to each of them: this much,
    QUICK_FILL_WORK: u64 = 20_000_000, 1..=1 << 32;
    /// and this much more per vertex and edge.
    QUICK_FILL_WORK_PER_SIZE: u64 = 1000, 1..=100_000;

    // Rounds.

    /// The work of the first round, per unit of size.
    FIRST_ROUND_PER_SIZE: u64 = 1500, 100..=100_000;
    /// The size past which the first round grows no longer.
    FIRST_ROUND_MOST_SIZE: usize = 500_000, 1000..=100_000_000;
    /// The factor by which each round is longer than the one before.
    ROUND_GROWTH: f64 = 1.25, 1.0..=4.0;
    /// With N threads, a growth factor is raised to this power over N, if that is below 1.
    THREADED_GROWTH_POWER: f64 = 1.5, 1.0..=4.0;
    /// With N threads, a round opens with local search on the best order for at most this share over N.
    OPENING_SHARE: f64 = 0.5, 0.0..=1.0;
    /// The work of a round at most.
    LONGEST_ROUND: u64 = 1 << 40, 1_000_000..=1 << 50;
    /// The share of a round that constructs new orders.
    CONSTRUCTION_SHARE: f64 = 0.25, 0.01..=1.0;
    /// The share that screens them by annealing, if annealing is the only operator that has paid.
    SCREENING_SHARE: f64 = 0.4, 0.0..=1.0;
    /// The share of local search on the best new order.
    CANDIDATE_SHARE: f64 = 0.2, 0.0..=1.0;
    /// The share of local search on the best order so far.
    INCUMBENT_SHARE: f64 = 0.25, 0.0..=1.0;
    /// The new orders of each family that are screened, at most.
    SCREENED_PER_FAMILY: usize = 3, 1..=20;
    /// One new order in this many is screened, at most.
    ORDERS_PER_SCREENED: usize = 4, 1..=100;
    /// An order is worth annealing if it is within this fraction of the narrowest one constructed.
    SCREENING_MARGIN: f64 = 0.25, 0.0..=1.0;
    /// An order is worth local search if it is within this fraction of the one that it would replace.
    CANDIDATE_MARGIN: f64 = 0.125, 0.0..=1.0;
    /// An operator is rewarded only for widths within this fraction of the best: a bad order is easy to mend.
    REWARD_MARGIN: f64 = 0.04, 0.0..=1.0;
    /// The part of one order's work that each family owes at first, so that cheap families go first.
    FAMILY_DEBT: f64 = 0.1, 0.0..=1.0;
    /// A family's weight falls by this multiple of the fraction by which it lags behind the best family,
    FAMILY_LAG_PENALTY: f64 = 8.0, 0.0..=100.0;
    /// but not below this.
    FAMILY_LEAST_WEIGHT: f64 = 0.1, 0.01..=1.0;

    /// A search has stalled after this many rounds that did not narrow it.
    STALLED_ROUNDS: u32 = 6, 1..=100;
    /// It then gives this share of each round to fresh searches,
    RESTART_SHARE: f64 = 0.6, 0.0..=0.9;
    /// each of which ends after this many such rounds.
    RESTART_PATIENCE: u32 = 5, 1..=STALLED_ROUNDS;

    // The exact solver's part.

    /// Its share of a round if a proof is within reach,
    PROOF_SHARE: f64 = 0.3, 0.0..=1.0;
    /// and otherwise.
    UNLIKELY_PROOF_SHARE: f64 = 0.02, 0.0..=1.0;
    /// A proof is within reach on up to this many vertices,
    PROOF_VERTICES: usize = 150, 1..=1000;
    /// or if the width is at most this multiple of the lower bound
    PROOF_RATIO: f64 = 1.667, 1.0..=3.0;
    /// plus this.
    PROOF_GAP: f64 = 3.334, 0.0..=20.0;
    /// Its work before it starts to search, per unit of size.
    PROOF_START_PER_SIZE: u64 = 10_000, 1..=1_000_000;
    /// Each call starts anew, so it waits for this multiple of the last call's work.
    PROOF_GROWTH: f64 = 1.7, 1.0..=10.0;
    /// From this size on, it runs before the first round if a proof is within reach,
    EARLY_PROOF_SIZE: usize = 20_000, 1..=100_000_000;
    /// with this much work per unit of size.
    EARLY_PROOF_PER_SIZE: u64 = 3000, 1..=1_000_000;
    /// The most work of one call, which bounds its memory.
    LONGEST_PROOF: u64 = 30_000_000_000, 1_000_000..=1 << 40;

    // Constructing orders.

    /// The chance of using the style that has done best so far.
    BEST_STYLE_CHANCE: f64 = 0.6, 0.0..=1.0;
    /// The chance that a greedy order is by exact fill.
    EXACT_FILL_CHANCE: f64 = 0.2, 0.0..=1.0;
    /// The work allowed to it, per unit of size.
    EXACT_FILL_WORK_PER_SIZE: u64 = 3000, 100..=1_000_000;
    /// The work allowed to a greedy order on the quotient graph: this much,
    GREEDY_WORK: f64 = 1e8, 1e6..=1e10;
    /// this much per unit of size,
    GREEDY_WORK_PER_SIZE: f64 = 200.0, 50.0..=1e5;
    /// and this much per unit of size times the square of the progress. Hubs make the last steps dear,
    /// whereas a large clique that creeps across the graph is dear from the start.
    GREEDY_LATE_WORK_PER_SIZE: f64 = 1000.0, 0.0..=1e5;
    /// A greedy order compares scores by this many bits after their first.
    SCORE_BITS: u32 = 7, 4..=12;
    /// A hub, which a greedy order leaves to the end, has this multiple of the root of the node count as degree,
    HUB_ROOTS: usize = 10, 1..=100;
    /// and this multiple of the mean degree.
    HUB_MEAN_DEGREES: usize = 10, 2..=100;
    /// The sweeps that share one spectral embedding.
    SWEEPS_PER_EMBEDDING: usize = 6, 1..=100;
    /// The nodes of the coarsest level of an embedding.
    EMBEDDING_COARSEST_NODES: usize = 60, 10..=1000;
    /// The smoothing steps between two orthonormalisations,
    EMBEDDING_SMOOTHINGS: usize = 5, 1..=100;
    /// and the most orthonormalisations on one level.
    EMBEDDING_ROUNDS: usize = 10, 1..=100;
    /// Coarsening and greedy orders visit nodes at random within runs of this length, which keeps the reads close together.
    SHUFFLED_RUN: usize = 2048, 2..=1 << 20;

    // Dissection.

    /// A subproblem is not split once its width is this share of what the whole can reach.
    DISSECTION_NARROW_SHARE: f64 = 0.95, 0.1..=1.0;
    /// A dissection that is cut short is of little use, so it may take this multiple of its budget,
    DISSECTION_OVERRUN: u64 = 3, 1..=100;
    /// and in any case this much work per unit of size.
    DISSECTION_WORK_PER_SIZE: u64 = 2500, 100..=100_000;
    /// Its least budget. With less, flows would be given up to save mere milliseconds.
    DISSECTION_LEAST_BUDGET: u64 = 50_000_000, 1..=1 << 32;
    /// Past this size the first dissection is a quick one.
    QUICK_DISSECTION_SIZE: usize = 1_500_000, 1000..=1 << 32;
    /// From this size on, all threads share the first dissection,
    SHARED_DISSECTION_SIZE: usize = 100_000, 1..=1 << 32;
    /// and each further thread adds this many regions to a batch.
    REGIONS_PER_THREAD: usize = 3, 1..=100;
    /// After this much work, a dissection tells of its order so far,
    EARLY_ORDER_AFTER: u64 = 20_000_000, 1..=1 << 40;
    /// whenever that has become narrower by this fraction,
    EARLY_ORDER_GAIN: f64 = 0.02, 0.0..=1.0;
    /// with at least this much work per unit of size in between.
    EARLY_ORDER_WORK_PER_SIZE: u64 = 80, 1..=100_000;
    /// The chance that a variation of a style changes each of its choices.
    STYLE_MUTATION_CHANCE: f64 = 0.3, 0.0..=1.0;
    /// The lighter side of a separator has at least one part in this many, which bounds the depth.
    MOST_LOPSIDED: u64 = 40, 2..=1000;
    /// No separator is aimed at a clique that is this many times smaller than the largest.
    SMALL_CLIQUE_RATIO: usize = 3, 1..=100;
    /// The share of each side that a flow may move when it straightens a separator.
    STRAIGHTENING_BAND: f64 = 0.3, 0.01..=0.9;
    /// The separators that are grown on the coarsest level,
    MULTILEVEL_STARTS: usize = 6, 1..=100;
    /// and the most passes of refinement on each level.
    MULTILEVEL_PASSES: usize = 10, 1..=100;
    /// A pass ends after this many moves without gain,
    REFINEMENT_PATIENCE: usize = 20, 1..=1000;
    /// and this many more per node of the separator.
    REFINEMENT_PATIENCE_PER_NODE: usize = 3, 1..=100;

    // Local search.

    /// The part of the operators' past work and rewards that each round keeps.
    OPERATOR_MEMORY: f64 = 0.75, 0.0..=1.0;
    /// The part of a local search's budget that one annealing step may take. Annealing needs long runs.
    ANNEALING_STEP_SHARE: f64 = 0.4, 0.01..=1.0;
    /// The same for rebuilding,
    REBUILDING_STEP_SHARE: f64 = 0.15, 0.01..=1.0;
    /// and for exact search.
    EXACT_STEP_SHARE: f64 = 0.02, 0.001..=1.0;
    /// The share of a window that is spent on the lower neighbours of its widest bags: at least,
    LEAST_SPREAD: f64 = 0.3, 0.0..=1.0;
    /// and at most.
    MOST_SPREAD: f64 = 0.9, 0.0..=1.0;
    /// A window stops following edges after this many led into other windows.
    WINDOW_COLLISIONS: usize = 8, 1..=1000;
    /// The separators around a window that is rebuilt, as a share of the width: at least,
    LEAST_BORDER: f64 = 0.45, 0.0..=1.0;
    /// and at most.
    MOST_BORDER: f64 = 0.95, 0.0..=1.0;
    /// Beyond this width, exact search cannot hold a window that matters.
    EXACT_WINDOW_WIDTH: usize = 60, 1..=200;
    /// The free vertices of a window that is solved exactly: at least,
    EXACT_WINDOW_LEAST: usize = 20, 2..=100;
    /// and at most.
    EXACT_WINDOW_MOST: usize = 200, 20..=1000;
    /// Needless fill is dropped after annealing if that costs at most one part in this many of the budget.
    MINIMALISING_PARTS: u64 = 8, 1..=1000;

    // Annealing.

    /// The work that annealing wants per vertex of a window, at least.
    ANNEALING_WORK_PER_VERTEX: u64 = 30_000, 1000..=10_000_000;
    /// The capacity of an annealed window in multiples of the width: at least,
    ANNEALED_LEAST_WIDTHS: usize = 4, 2..=100;
    /// and at most.
    ANNEALED_MOST_WIDTHS: usize = 50, 4..=1000;
    /// The vertices of an annealed window at most. Two bit matrices of this size take 256 MiB.
    ANNEALED_MOST_VERTICES: usize = 1 << 15, 64..=1 << 16;
    /// The temperatures of one run.
    ANNEALING_STAGES: u64 = 40, 3..=1000;
    /// The energy of one boundary at the width in the first stage, in units of the temperature: at least,
    FIRST_HEIGHT_LEAST: f64 = 0.2, 0.01..=10.0;
    /// and at most.
    FIRST_HEIGHT_MOST: f64 = 6.0, 0.01..=100.0;
    /// In the last stage it is at least this,
    LAST_HEIGHT: f64 = 15.0, 1.0..=1000.0;
    /// and at least this multiple of the first.
    LEAST_COOLING: f64 = 10.0, 1.0..=1000.0;
    /// Smaller boundaries count less by their size to this power, doubled up to three times at random.
    LEAST_POWER: i32 = 6, 1..=20;
    /// The power rises to this during a run, so that its end works on the widest bags alone.
    LAST_POWER: f64 = 64.0, 1.0..=500.0;
    /// One sinking vertex in this many picks its path at random.
    RANDOM_PATH_ODDS: u64 = 4, 1..=100;
    /// A move looks no further once it is this many temperatures above its best place, and not improving.
    HOPELESS_RISE: f64 = 3.0, 0.0..=30.0;

    // The total table size.

    /// The passes of the weighted reductions, at most.
    REDUCTION_PASSES: usize = 8, 2..=100;
    /// A vertex of larger degree waits for the next pass, so that hubs are not read after every step.
    PROMPT_DEGREE: usize = 64, 4..=1000;
    /// Vertices are contracted away if their tables together cannot pass 2 to minus this of the cost.
    NEGLIGIBLE_BITS: f64 = 6.0, 0.0..=30.0;
    /// The graph is reduced anew once the cost has fallen so far that this many of those bits are lost.
    STALE_BITS: f64 = 2.0, 0.0..=10.0;
    /// The work between two reports of a cheaper order, per unit of size.
    REPORT_WORK_PER_SIZE: u64 = 1000, 1..=100_000;
    /// The parts into which a weighted greedy order divides one bit of a vertex's size.
    GREEDY_STEPS_PER_BIT: f64 = 4.0, 1.0..=16.0;
    /// The factor by which each round is longer than the one before.
    COST_ROUND_GROWTH: f64 = 1.3, 1.0..=4.0;
    /// The share of a round that constructs new orders,
    COST_CONSTRUCTION_SHARE: f64 = 0.15, 0.01..=1.0;
    /// that screens them,
    COST_SCREENING_SHARE: f64 = 0.2, 0.01..=1.0;
    /// that improves the best of them,
    COST_CANDIDATE_SHARE: f64 = 0.15, 0.0..=1.0;
    /// and that improves the best order so far.
    COST_INCUMBENT_SHARE: f64 = 0.5, 0.0..=1.0;
    /// A family's weight halves for this many bits by which its cost lags behind the best family's.
    COST_LAG_BITS: f64 = 0.5, 0.01..=10.0;
    /// The share of the search for a narrow order,
    NARROW_WIDTH_SHARE: f64 = 0.05, 0.0..=2.0;
    /// and its share on a wide graph, where one vertex less outweighs all else.
    WIDE_WIDTH_SHARE: f64 = 1.5, 0.0..=10.0;
    /// The width past which a graph is wide.
    WIDE_FOR_COST: usize = 100, 1..=10_000;
    /// The free vertices of a window: at least,
    COST_WINDOW_LEAST: usize = 30, 2..=1000;
    /// and at most this
    COST_WINDOW_MOST: usize = 1500, 30..=16_000;
    /// or this multiple of the width.
    COST_WINDOW_MOST_WIDTHS: usize = 20, 2..=100;
    /// Local search uses up to one part in this many of that,
    COST_WINDOW_PARTS: usize = 2, 1..=100;
    /// or up to this many vertices.
    COST_WINDOW_SMALL: usize = 200, 30..=16_000;
    /// The share of a window that is spent on the lower neighbours of its bags, at most.
    COST_MOST_SPREAD: f64 = 0.3, 0.0..=1.0;
    /// Local search goes on from an order that is dearer by about this many bits.
    WALK_BITS: f64 = 0.004, 0.0..=1.0;
    /// The work of annealing per vertex: at least,
    COST_WORK_LEAST: usize = 12_000, 1000..=1_000_000;
    /// and in a window at most.
    COST_WORK_MOST: usize = 40_000, 20_000..=100_000_000;
    /// The work of one step of local search at least, per unit of size.
    COST_STEP_PER_SIZE: u64 = 500, 1..=100_000;
    /// The first temperature for a new order, in units of the energy per vertex: at least,
    NEW_HEAT_LEAST: f64 = 5.0, 0.01..=1000.0;
    /// and at most.
    NEW_HEAT_MOST: f64 = 150.0, 0.01..=1000.0;
    /// The same for an order that has been annealed before: at least,
    REHEAT_LEAST: f64 = 1.5, 0.01..=1000.0;
    /// and at most.
    REHEAT_MOST: f64 = 20.0, 0.01..=1000.0;
    /// The last temperature: at least,
    LAST_HEAT_LEAST: f64 = 0.5, 0.001..=10.0;
    /// and at most.
    LAST_HEAT_MOST: f64 = 2.0, 0.001..=10.0;
    /// The least power to which the first stage raises the tables.
    LEAST_TABLE_POWER: f64 = 0.3, 0.05..=1.0;
    /// The least share of the energy that a vertex beyond `--max-width` costs.
    LEAST_PENALTY: f64 = 0.01, 0.0001..=1.0;
    /// The pool is searched once the work since its last search is this multiple of a search.
    POOL_SEARCH_PARTS: u64 = 10, 1..=1000;
    /// The share of a round for exhaustive search.
    EXHAUSTIVE_SHARE: f64 = 0.5, 0.01..=2.0;
    /// The temperatures of one run.
    COST_STAGES: u64 = 10, 3..=1000;
    /// The progress of a run at which the tables count in full.
    FULL_POWER_PROGRESS: f64 = 0.9, 0.01..=1.0;
    /// The last stage is colder than the one before by this factor.
    QUENCH_FACTOR: f64 = 0.01, 0.0..=1.0;
    /// A window knows of one bag outside it for this many of its vertices.
    VERTICES_PER_LEAF: usize = 4, 1..=100;
    /// The splits that the pool of bags holds before it starts anew, besides those of four trees.
    POOL_SPLITS: usize = 200_000, 1..=100_000_000;
    /// The most vertices of a component that is searched exhaustively,
    EXHAUSTIVE_VERTICES: usize = 40, 1..=64;
    /// and the most connected sets that this may keep.
    EXHAUSTIVE_MOST_SETS: usize = 3_000_000, 1000..=1 << 30;

    // Printing.

    /// Up to this many entries in all bags, no bags are merged.
    PLAIN_ENTRIES: u64 = 2_000_000, 1..=1 << 32;
    /// The width rises rather than the entries pass both this number
    MOST_ENTRIES: u64 = 16_000_000, 1..=1 << 40;
    /// and this many per vertex and edge.
    MOST_ENTRIES_PER_SIZE: u64 = 12, 2..=1000;
}

/// By operator (annealing, rebuilding by each family, exact search): its weight before any reward.
/// Each lies between 0.01 and 1.
pub const OPERATOR_PRIORS: [f64; 5] = [0.3, 0.05, 0.15, 0.3, 0.1];

/// The widest that still counts as near `width`, for one of the margins above.
pub fn near(width: usize, margin: f64) -> usize {
    width.saturating_add((width as f64 * margin) as usize + 1)
}
