//! Every number that steers the exact solver and the preprocessing: its default, the range in which it
//! makes sense, and its meaning. None of them can change the width that is found.
//!
//! *Work* is counted in the units of `Effort`, about a nanosecond each. The factors in calls of
//! `Effort::spend` are not tunables: they are the measured costs of the loops beside them.

macro_rules! tunables {
    ($($(#[$meaning:meta])* $name:ident: $type:ty = $default:expr, $least:literal..=$most:expr;)*) => {$(
        $(#[$meaning])*
        pub const $name: $type = $default;
        const _: () = assert!($least <= $name && $name <= $most);
    )*};
}

tunables! {
    // Preprocessing.

    /// A piece with more vertices and edges than this is reduced before it gets more than one greedy order.
    LARGE_PIECE: usize = 50_000, 1..=1 << 30;
    /// The most neighbours that a test for an edge scans while a graph is contracted.
    LONGEST_SCANNED_ROW: usize = 32, 1..=1000;
    /// The passes of the reduction rules. Later ones only catch what new edges or a higher bound have enabled.
    REDUCTION_PASSES: usize = 6, 1..=100;
    /// A vertex of larger degree than this and the bound waits for the next pass, so that hubs are not read
    /// again after every step.
    PROMPT_DEGREE: usize = 16, 3..=1000;
    /// The contraction bound compares this many neighbours of a vertex, those of least degree,
    CONTRACTION_TARGETS: usize = 12, 1..=1000;
    /// by their edges to this many others.
    CONTRACTION_SAMPLE: usize = 64, 1..=1000;
    /// It takes a vertex of least degree at random among the last so many, which are still in the cache.
    CONTRACTION_WINDOW: usize = 4096, 1..=1 << 30;
    /// The first bound of a large graph comes from one part in so many of its vertices and edges.
    CONTRACTED_PART_DIVISOR: usize = 24, 1..=1000;
    /// The attempts to complete a separator to a clique by contractions.
    CLIQUE_MINOR_ATTEMPTS: usize = 4, 1..=100;
    /// Another attempt follows one that left at most this many edges missing,
    CLIQUE_MINOR_NEAR_MISS: usize = 3, 1..=100;
    /// and one in so many of those that were missing at first.
    CLIQUE_MINOR_NEAR_MISS_RATIO: usize = 8, 1..=100;
    /// The edges that one attempt may scan, per vertex of the separator and unit of average degree.
    CLIQUE_MINOR_SCANS: usize = 400, 10..=100_000;
    /// A separator with more disjoint missing edges than this gets no attempt.
    CLIQUE_MINOR_DISJOINT_EDGES: usize = 48, 1..=1000;

    // One search for closed blocks.

    /// For this many expansions a search only looks for a YES, and on one thread.
    OPENING_EXPANSIONS: u64 = 8000, 1..=10_000_000;
    /// The blocks that each thread expands at a time.
    BLOCKS_PER_THREAD: usize = 512, 1..=100_000;
    /// Among more candidates than this, those for a neighbour that is settled are skipped by bisection.
    FEW_CANDIDATES: usize = 24, 1..=1000;
    /// The vertices of a query that the sieve tests for overlap before it counts margins: this many,
    EARLY_OVERLAP_COLUMNS: usize = 2, 1..=64;
    /// and this many times the share of the graph that a bag holds.
    EARLY_OVERLAP_PER_SHARE: usize = 16, 1..=256;
    /// Those that it tests afterwards. The rest are tested block by block.
    LATE_OVERLAP_COLUMNS: usize = 24, 1..=256;

    // The search by orbits.

    /// The work that finding the automorphisms may take.
    AUTOMORPHISM_WORK: u64 = 100_000_000, 1000..=1 << 40;
    /// The elements of the subgroup that a canonical form tries all at once.
    LISTED_AUTOMORPHISMS: usize = 1024, 1..=100_000;
    /// The search gives up on a set with more images than this that look alike.
    MOST_TIED_IMAGES: usize = 20_000, 1..=100_000_000;
    /// It also gives up on a block with more siblings or combinations than this and than all blocks before it,
    MOST_CHOICES: u64 = 1_000_000, 1..=1 << 40;
    /// or with so many times as many choices in listing the siblings.
    CHOICES_PER_SIBLING: u64 = 100, 1..=10_000;
    /// Without symmetry the sieve can take over, so there it gives up so many times sooner.
    CHOICES_DIVISOR_WITHOUT_SYMMETRY: u64 = 100, 1..=MOST_CHOICES;
    /// The sets for which each thread remembers whether they are closed feasible blocks.
    REMEMBERED_SIBLINGS: usize = 1 << 14, 1..=1 << 24;
    /// The work of each thread between two meetings.
    ORBIT_BATCH_WORK: u64 = 4_000_000, 1000..=1 << 32;

    // The shares of work under `Algorithm::Auto`.

    /// The work of a turn from below. It is the longer, since it settles most graphs alone.
    LOWER_TURN: u64 = 8_000_000, 100_000..=1 << 32;
    /// The work of a turn from above.
    UPPER_TURN: u64 = 2_000_000, 100_000..=LOWER_TURN;
    /// The descent's work for each unit of the uncontraction's, before and after the heuristic has joined.
    DESCENT_SHARE: f64 = 0.25, 0.01..=4.0;
    DESCENT_IDLE_SHARE: f64 = 0.1, 0.01..=4.0;
    /// The work on a piece after which the heuristic joins.
    HEURISTIC_AFTER: u64 = 200_000_000, 1..=1 << 40;
    /// Its work for each unit from below, while it pays and otherwise.
    HEURISTIC_SHARE: f64 = 0.5, 0.01..=4.0;
    HEURISTIC_IDLE_SHARE: f64 = 0.06, 0.001..=4.0;
    /// It pays until its work is this many times that up to its last gain,
    HEURISTIC_LONG_IDLE: u64 = 3, 1..=100;
    /// and as long as the upper bound is this many times the lower one.
    WIDE_GAP_RATIO: f64 = 1.2, 1.0..=4.0;
    /// It has this share while the bounds are so far apart, once the searches from below have had so much work.
    HEURISTIC_LEADING_SHARE: f64 = 1.5, 0.01..=10.0;
    LASTING_GAP: usize = 16, 1..=1000;
    LASTING_GAP_AFTER: u64 = 4_000_000_000, 1..=1 << 50;
    /// The work on a piece after which the ascent joins,
    ASCENT_AFTER: u64 = 200_000_000, 1..=1 << 40;
    /// if the piece has this many automorphisms,
    USEFUL_GROUP_ORDER: u64 = 16, 1..=1 << 20;
    /// or at most this many times its width in vertices.
    DENSE_SIZE_FACTOR: usize = 3, 1..=20;
    /// Its work for each unit of the uncontraction's, at first and after a success.
    ASCENT_FIRST_SHARE: f64 = 0.5, 0.01..=10.0;
    ASCENT_LEADING_SHARE: f64 = 6.0, 0.01..=100.0;
    /// With this many automorphisms it starts as after a success.
    LARGE_GROUP_ORDER: u64 = 1000, 1..=1 << 40;
    /// It skips widths as long as the next one should take no more than this,
    ASCENT_FREE_WORK: u64 = 100_000_000, 1..=1 << 40;
    /// or than this many times the last one.
    ASCENT_LEAP: f64 = 6.0, 1.0..=100.0;
    /// The least factor by which it expects the work to grow with each width.
    ASCENT_LEAST_GROWTH: f64 = 1.3, 1.01..=4.0;
    /// Once the search on a minor has had this much work,
    RECURSION_AFTER: u64 = 10_000_000, 1..=1 << 40;
    /// the recursion gets so many times any more.
    RECURSION_SHARE: u64 = 12, 1..=100;
    /// A minor with fewer vertices than this many times the width is close to minimal, and gets no recursion.
    RECURSION_SIZE_FACTOR: usize = 3, 1..=10;
    /// It gets a search by rising size instead, with so many times the work.
    BY_SIZE_SHARE: u64 = 2, 1..=100;
    /// Each level of the recursion keeps this many orders as seeds for the levels below it.
    KEPT_ORDERS: usize = 10, 1..=100;
    /// The work that a level gets before the next contraction is tried: this much,
    LEVEL_WORK: u64 = 1_500_000, 1000..=1 << 32;
    /// and one part in so many of the recursion's work so far, since hard graphs need longer to show a YES.
    LEVEL_WORK_DIVISOR: u64 = 400, 1..=100_000;
    /// The same for a level that has just been given new seeds.
    RESEEDED_LEVEL_WORK: u64 = 1_000_000, 1000..=1 << 32;
    RESEEDED_LEVEL_WORK_DIVISOR: u64 = 800, 1..=100_000;
    /// The most contractions between two levels that are searched on the way down.
    LONGEST_STRIDE: usize = 6, 1..=100;

    // Dense minors.

    /// The work on a piece after which they join.
    DENSE_MINORS_AFTER: u64 = 400_000_000, 1..=1 << 40;
    /// Their work for each unit of the uncontraction's, usually and while the lower bound is theirs.
    DENSE_MINORS_FIRST_SHARE: f64 = 1.0, 0.01..=10.0;
    DENSE_MINORS_LEADING_SHARE: f64 = 5.0, 0.01..=100.0;
    /// The first has this many times the lower bound in vertices,
    FIRST_MINOR_FACTOR: f64 = 1.4, 1.0..=4.0;
    /// and none has more than this.
    LARGEST_DENSE_MINOR: usize = 1024, 2..=4096;
    /// The factor to the next size, after a search that took less work than the annealing, and after a longer one.
    MINOR_FAST_GROWTH: f64 = 1.12, 1.01..=2.0;
    MINOR_SLOW_GROWTH: f64 = 1.03, 1.01..=2.0;
    /// The work of annealing one minor.
    MINOR_ANNEALING_WORK: u64 = 100_000_000, 1000..=1 << 40;
    /// Its temperatures, in edges of the minor.
    MINOR_FIRST_TEMPERATURE: f64 = 0.3, 0.01..=2.0;
    MINOR_LAST_TEMPERATURE: f64 = 0.08, 0.01..=MINOR_FIRST_TEMPERATURE;
    /// The most vertices that change their branch set in one move.
    MOST_MOVED_VERTICES: usize = 6, 1..=100;

    // Threads.

    /// The work on a piece after which the searches from above get a thread of their own.
    THREADS_AFTER: u64 = 30_000_000, 1..=1 << 40;
    /// Their findings are waited for once each other thread has done this many times their expected work.
    UPPER_THREAD_MARGIN: f64 = 2.0, 0.5..=10.0;
    /// While the recursion has most of the work, one in so many threads runs a rival of the uncontraction.
    THREADS_PER_RIVAL: usize = 3, 2..=100;
    /// A rival's turn has this much work,
    RIVAL_TURN: u64 = 30_000_000, 1000..=1 << 32;
    /// and one part in so many of the work on the piece so far.
    RIVAL_TURN_DIVISOR: u64 = 25, 2..=1000;
    /// Its findings are waited for once the other threads have worked this many times as long.
    RIVAL_MARGIN: f64 = 1.1, 0.5..=10.0;
    /// Several threads do the work of one recursion about this many times as fast as one.
    RECURSION_THREAD_GAIN: f64 = 1.4, 1.0..=4.0;
    /// The most levels for each thread that are searched before the recursion looks at its deadline.
    STOPS_PER_CHAIN: usize = 10, 2..=1000;
    /// The work after which a thread looks whether its level is still wanted.
    LEVEL_SLICE: u64 = 100_000, 1000..=1 << 32;

    // Shrinking the minor of a certificate.

    /// The work for all attempts, while the minor is too large for the validator and once it is not.
    SHRINKING_WORK_WHILE_TOO_LARGE: u64 = 20_000_000_000, 1..=1 << 50;
    SHRINKING_WORK_WHILE_CHECKABLE: u64 = 1_000_000_000, 1..=1 << 50;
    /// One attempt may take one part in so many of it.
    SHRINKING_ATTEMPT_DIVISOR: u64 = 4, 1..=100;
    /// The first attempt contracts one in so many vertices.
    SHRINKING_STRIDE_DIVISOR: usize = 8, 2..=100;
    /// With at most this many times the width in vertices, nearly every edge is needed.
    TIGHT_MINOR_FACTOR: usize = 2, 1..=10;
    /// With at most this many times, a minor is quick to confirm
    EASY_MINOR_FACTOR: usize = 4, 1..=20;
    /// if its search takes this few blocks.
    EASY_MINOR_BLOCKS: u64 = 3000, 1..=1_000_000;
}
