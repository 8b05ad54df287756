// Every number that trades time for results, with its reason. None can make a verdict wrong. They were set by
// trial on the public problems of docs/performance.md, and an effort is in Z3's resource units. Limits on
// inputs, and the widths of reports, are beside the code that states them.
#pragma once

#include <cstddef>
#include <cstdint>

// clang-format off

/// Sharing the time and the cores.
namespace verify::tuning::schedule {
constexpr std::size_t kStepsAtOnce = 60'000;              // of runs: about a millisecond, so that an easy bug needs
                                                          // no solver
constexpr std::size_t kSmallProgram = 1500;               // core variables up to which the exact clauses are too
                                                          // cheap to wait for summaries
constexpr double kSummariesShare = 0.6;                   // of a larger program's time, in which summaries have the
                                                          // cores
constexpr std::size_t kFewChecks = 50;                    // past so many, a report for each finding would be
                                                          // quadratic
constexpr double kSecondsForRefutation = 5;               // `--proof` must not hold up a verdict that is known
constexpr double kSecondsForExplaining = 3;               // the same for `--invariants` and `--all`
constexpr double kReserve = 0.03;                         // of a project's time, for searches that overrun their
                                                          // shares
constexpr double kProversShare = 0.3;                     // of the time left, before runs are promoted: most proofs come
                                                          // early
constexpr double kLargeWeight = 20;                       // about as much as all other tasks together
constexpr double kLeastShare = 0.05;                      // seconds for a part of a project: less decides nothing
constexpr double kLeastWeight = 0.05;                     // of a part with no checks; one with n has sqrt(n) more
constexpr std::size_t kFewestEntries = 12;                // in a part of a library: below it, starting a search costs
                                                          // more than it saves
constexpr double kTick = 0.01;                            // seconds; shorter turns would be spent on switching
constexpr double kStickiness = 0.015;                     // a running worker's head start in seconds, since a switch
                                                          // costs its caches
constexpr double kSmallWeight = 0.15;                     // of a strategy that looks hopeless, which may yet be right
constexpr std::size_t kMostChecksRecalled = 150;          // an editor pays a translation for each
constexpr unsigned kBriefSpacer = 300'000;                // effort for a first try, which settles most of what Spacer
                                                          // can
constexpr double kSecondsOfAttempt = 0.02;                // a guess, to order attempts when there is one process
constexpr int kFewRounds = 12;                            // of unfolding at each level, so that other interpretations
                                                          // get their turn
constexpr int kMostInterpretations = 50;                  // outside a decidable fragment their search need not end
}  // namespace verify::tuning::schedule

/// The search for bugs by running. Lengths are in steps of the interpreter.
namespace verify::tuning::runs {
constexpr std::size_t kShortRun = 1500;                   // a run of this length is never too dear to repeat
constexpr std::size_t kStepsAroundRun = 150;              // what setting up a run costs, so that empty runs count too
constexpr std::size_t kLongestWatchedStart = 1'000'000;   // past it, a restart with more fuel must wait much longer
constexpr std::size_t kLongestKeptTape = 4000;            // a longer one is slow to edit, and to read
constexpr std::size_t kLargestCorpus = 4000;              // bounds the memory of the runs that are kept
constexpr std::size_t kMostRepairs = 256;                 // bounds the runs that wait to be mended
constexpr std::size_t kMostUnfinished = 16;               // bounds the runs that wait for more fuel
constexpr std::uint32_t kLargestCount = 100;              // past it, a count mostly says that the input is long
constexpr std::size_t kPenalty = 5000;                    // charged for a run that shows nothing: a known failure, or
                                                          // giving up
constexpr std::size_t kRunsInFocus = 1000;                // focusing walks the whole program, so it waits for so many
                                                          // runs
constexpr std::int64_t kLargestGrowth = 1100;             // of an input towards a comparison: just past a size of
                                                          // 1,024
constexpr std::int64_t kLongestDrawn = 1100;              // of a rare list or string: just past 1,024 too
constexpr std::size_t kLongestWord = 32;                  // a longer literal is a message, and no key or token
constexpr std::size_t kMostWords = 2000;                  // with more literals, none would be drawn often enough
constexpr std::size_t kTextsRemembered = 16;              // few, so that a run often uses one text twice
constexpr std::size_t kNumbersRemembered = 64;            // the same for numbers
constexpr std::size_t kMostPairs = 16;                    // operands kept for each comparison, since a loop makes any
                                                          // number
constexpr std::size_t kLongestTextCompared = 64;          // of operands that are copied for later inputs
constexpr std::size_t kLongestRepetition = 3000;          // numbers that repeating a piece may add; enough to fill a
                                                          // usual buffer
constexpr std::size_t kLeastShrinking = 15'000'000;       // it must cost little beside the search
constexpr std::size_t kMostShrinking = 60'000'000;        // for a failure that is itself long
constexpr std::size_t kRunsOfShrinking = 1000;            // between those two, so many runs of the failure's length
constexpr int kLargestInlined = 40;                       // nodes; enough for `Array.set` with its test and its
                                                          // exception
constexpr std::size_t kDeepestInlining = 4;               // the library's wrappers nest, and each level multiplies
                                                          // code
}  // namespace verify::tuning::runs

/// From the typed tree to clauses. A change here raises kTranslation.
namespace verify::tuning::lowering {
constexpr std::size_t kFreeStatements = 3000;             // copies stop, and uses share, past this many statements in
                                                          // all,
constexpr std::size_t kStatementsForEachSite = 40;        // and this many more for each site, which keeps growth
                                                          // linear,
constexpr std::size_t kStatementsInOneCall = 600;         // or past this many within one call of the library
constexpr std::size_t kLongestChain = 16;                 // more literals than this are told apart by halves
constexpr std::size_t kLargeVariant = 24;                 // one with more constructors has a single flow, since each
                                                          // copy costs them all
constexpr std::size_t kMostJoins = 4;                     // branches that yield a relation, each of which doubles
                                                          // what follows
constexpr unsigned kLargestTerm = 60;                     // a larger term gets a name, so that none grows with the
                                                          // program
constexpr int kMostAtoms = 8;                             // a route is cut by a relation past so many calls,
constexpr int kMostExits = 6;                             // or ways out, each of which repeats all before it,
constexpr int kMostConditions = 48;                       // or conditions
}  // namespace verify::tuning::lowering

/// The clauses of function summaries.
namespace verify::tuning::summaries {
constexpr int kDeepestPlacement = 16;                     // of functions in functions: a clause has only so many
                                                          // premises
constexpr std::size_t kAlwaysCopied = 12;                 // statements; so small a function costs less than its
                                                          // summary
constexpr std::size_t kLargestCopied = 80;                // statements of a function that is inlined at several
                                                          // calls,
constexpr std::size_t kMostCopied = 2000;                 // and of all its copies
constexpr std::size_t kSizeOfLoop = 40;                   // what a loop counts as, since each copy has its own
                                                          // invariant to find
constexpr std::size_t kWidestRecord = 14;                 // leaves; candidates are quadratic in them, so the rest is
                                                          // left to a flow's invariant
constexpr std::size_t kWidestVariant = 8;                 // the same for a variant, whose facts are also split by
                                                          // constructor
constexpr std::size_t kMostConstructorsWithParts = 4;     // with more, most leaves would mean nothing for any one
                                                          // value
constexpr std::size_t kDeepestLayout = 12;                // of records in records
constexpr std::ptrdiff_t kMostGlobalsPassed = 12;         // candidates are quadratic in a relation's parameters
constexpr std::size_t kLargestGroup = 8;                  // of globals with one invariant, for the same reason
constexpr std::size_t kMostFocuses = 3;                   // records that a call follows exactly; each adds its fields
                                                          // as parameters
constexpr int kDeepestFocus = 3;                          // how far inside an argument such a record may lie
constexpr int kHeaviestJoin = 120;                        // past it, branches meet in a relation and not in one
                                                          // formula
constexpr std::size_t kMostSharingRoutes = 6;             // among so few, as those of an `&&`, what one has read is
                                                          // worth keeping
constexpr std::uint32_t kLargestCondition = 40;           // a larger one gets a name
constexpr std::uint32_t kLargestTerm = 40;                // a larger term gets a name, so that none grows with the
                                                          // program
constexpr std::size_t kMostElementsKnown = 6;             // reads that are remembered; each new one is compared with
                                                          // all
constexpr std::size_t kMostCases = 4;                     // constructors up to which facts are guessed for each
constexpr std::size_t kMostAnchors = 10;                  // earlier facts that a goal always has as premises
constexpr std::size_t kMostSimilarDuties = 8;             // more that differ only in numbers, as a table's do, become
                                                          // one over their ranges
constexpr int kWeightOfAtom = 4;                          // against a plain premise, since it brings all its
                                                          // relation's facts
}  // namespace verify::tuning::summaries

/// Guessing and pruning the facts of summaries.
namespace verify::tuning::houdini {
constexpr std::size_t kMostPaired = 24;                   // rows are quadratic in the terms that are paired,
constexpr std::size_t kMostSummed = 9;                    // and cubic in those that are summed
constexpr std::size_t kMostGeneralised = 40;              // bounds the rows that are made from other rows
constexpr std::size_t kMostCases = 10;                    // each guard repeats every row
constexpr std::size_t kMostFirstLandmarks = 6;            // the first round must be cheap, as most goals need no more
constexpr std::size_t kMostForms = 16;                    // what a relation keeps of the comparisons nearby: terms to
                                                          // bound,
constexpr std::size_t kMostConditions = 12;               // guards,
constexpr std::size_t kMostLandmarks = 10;                // values to bound them by,
constexpr std::size_t kMostConstants = 10;                // and numbers. Candidates are their product.
constexpr std::size_t kMostComparisons = 40;              // bounds the restatements of one comparison
constexpr std::size_t kMostDefinitions = 3;               // of one variable, each of which restates its comparisons
constexpr std::size_t kMostCounters = 5;                  // parameters that are tried as a loop's counter
constexpr int kMostSums = 3;                              // of those counters with other terms
constexpr int kMostOffers = 80;                           // a much used function would otherwise hear from every
                                                          // caller
constexpr std::uint32_t kLargestForm = 40;                // a larger term is rarely an invariant
constexpr int kMostHops = 3;                              // a comparison changes each time that it is pushed around a
                                                          // loop, and soon means nothing
constexpr int kMostMentions = 32;                         // a variable that a whole long procedure mentions must not
                                                          // bring all of it in
constexpr int kAmbientLayers = 2;                         // the premises about an ambient variable can have ambient
                                                          // variables of their own
constexpr std::size_t kMostRetries = 24;                  // after too hard a query, so many candidates are tried
                                                          // alone, and the rest given up
constexpr int kMostHardRetries = 1;                       // of those that may be too hard themselves
constexpr std::size_t kEffortOfQuery = 30;                // what a query costs beside its formulas
constexpr std::size_t kFreeSurveys = 4;                   // a round may stop early to look at its goals so many times
                                                          // for each relation,
constexpr std::size_t kLeastSurvey = 1000;                // counting at least so many relations
constexpr std::size_t kMostWarmTasks = 400;               // each holds a solver's memory
constexpr std::size_t kLargestMinimalCore = 12;           // a core is made minimal at a query for each member
constexpr unsigned kEffort = 200'000;                     // for each query: about a tenth of a second
constexpr std::size_t kMostCompared = 8;                  // the lemmas that compare two products or divisions are
                                                          // quadratic in their number
constexpr int kMostConflicts = 2000;                      // past these, the quick solver gives way to Z3
constexpr int kMostBranches = 24;                         // the same, for splits on a value that is no integer
constexpr int kMostRepairs = 6;                           // of one sample point, before a new one is cheaper
constexpr int kPatience = 8;                              // tries in a row that teach nothing, after which a solver
                                                          // is the better use of time
}  // namespace verify::tuning::houdini

/// Reductions of clauses. Certificates repeat them, so a change needs a new recipe word.
namespace verify::tuning::passes {
constexpr int kRoundsOfSimplifying = 4;                   // later ones find little
constexpr std::size_t kMostAtoms = 8;                     // these three keep the growth of a long chain of predicates
                                                          // linear: a body,
constexpr std::size_t kLargestRule = 500;                 // a rule,
constexpr std::size_t kFewRules = 24;                     // and the number of rules that unfolding may always make
constexpr std::size_t kMostCompared = 200;                // rules of one head, since each pair is tried
constexpr int kRoundsOfTidying = 200;                     // `x = C x` beside a test of x could unfold for ever
constexpr std::size_t kLongChain = 16;                    // of conditionals, through which a solver would try every
                                                          // way
constexpr std::size_t kMostSolutions = 6;                 // of one equation, since a long sum has one for each part
constexpr unsigned kLargestCopied = 40;                   // a larger term stays behind its variable
constexpr int kDeepestRepeat = 3;                         // of a constructor within itself, after which the sort is
                                                          // taken to nest without bound
constexpr unsigned kLargestShape = 400;                   // a larger one is data, and no shape
constexpr std::size_t kMostAnswers = 12;                  // shapes for one call; its callers' rules multiply by them
constexpr std::size_t kMostInstances = 64;                // of one rule
constexpr std::size_t kMostFlagShapes = 32;               // calls that differ only in booleans, which are exponential
constexpr int kConstantsPerPosition = 16;                 // a counter would have a copy for every value
constexpr std::size_t kMostCellsRead = 6;                 // in one rule; each body atom is repeated for each tuple of
                                                          // them
constexpr std::size_t kMostMonomials = 16;                // up to so many a product is multiplied out, which makes
                                                          // identities linear
constexpr std::size_t kMostAtomsOfWrapper = 32;           // bound the unfolding of wrappers before induction: a body,
constexpr std::size_t kMostRulesOfWrapper = 48;           // and the copies of a rule
constexpr std::size_t kMostProducts = 40;                 // that get lemmas, which are quadratic in them
}  // namespace verify::tuning::passes

/// Carrying a model back. Past these it is checked on the reduced clauses.
namespace verify::tuning::way_back {
constexpr int kMostProjectedCases = 400;                  // in all; each is a query
constexpr unsigned kLargestProjected = 20'000;            // substitution can double a formula at each step
constexpr unsigned kProjectionEffort = 200'000;           // for each query
constexpr unsigned kCarriedEffort = 2'000'000;            // for each rule, which may be far harder than it was when
                                                          // reduced
}  // namespace verify::tuning::way_back

/// Invariants of the exact clauses.
namespace verify::tuning::inference {
constexpr unsigned kEffort = 1'000'000;                   // for each query; one that is harder only weakens an
                                                          // invariant
constexpr int kRoundsOfFacts = 60;                        // sample facts are derived at random, so many times over,
constexpr int kFuel = 80;                                 // with so many steps each,
constexpr std::size_t kMostFacts = 250;                   // up to so many for a predicate: well over kMostMonomials
constexpr int kMisses = 12;                               // random values in a row that break a constraint, before
                                                          // the rule is left
constexpr std::size_t kStepsOfLoop = 10;                  // turns that are taken at once, to reach states far from
                                                          // the start
constexpr std::size_t kMostConditions = 32;               // each may split a formula into cases
constexpr std::size_t kMostLent = 16;                     // conditions that one predicate passes to another
constexpr std::size_t kMostConstants = 6;                 // each is tried as a bound of every direction
constexpr std::size_t kMostForPairs = 14;                 // parameters up to which all pairs are bounded,
constexpr std::size_t kMostForTriples = 7;                // and all triples
constexpr std::size_t kMostFlags = 10;                    // cases are exponential in the booleans,
constexpr int kMostSplits = 12;                           // and in the conditions that are chosen
constexpr int kCasesForCells = 4;                         // the attempt from which cell indices split cases too
constexpr std::int64_t kSteepest = 1000;                  // a direction with a larger coefficient is an accident of
                                                          // the points
constexpr std::size_t kMostVariables = 120;               // of a rule that is walked without a solver
constexpr std::size_t kMostMonomials = 28;                // each needs another sample fact to fix it
constexpr std::size_t kSpareFacts = 5;                    // that must agree with an equation beyond those that fix it
constexpr std::size_t kMostGuesses = 3;                   // each is a nonlinear query
constexpr unsigned kEffortOfMinimising = 200'000;         // for each query; giving up only leaves a longer invariant
constexpr int kMostMinimisingQueries = 1500;              // the same, in all
constexpr std::size_t kMostPredicatesRestated = 2;        // a second inference, only for reading, must be cheap
}  // namespace verify::tuning::inference

/// The search for lemmas. One unit of cost roughly halves a job's chance of helping.
namespace verify::tuning::induction {
constexpr double kToSuggest = 1.5;                        // the cost of conjecturing from a stuck case,
constexpr double kToJoin = 2;                             // of proving claims together,
constexpr double kToWiden = 4;                            // of looking at more of the program's measures,
constexpr double kToInsist = 5;                           // and of each deeper attempt
constexpr double kHighestCost = 26;                       // a dearer job is dropped, so that the search ends
constexpr int kHighestLevel = 3;                          // of an attempt's depth
constexpr unsigned kLargestDenial = 60;                   // a larger one makes no readable claim
constexpr int kDeepestUnfolding = 10;                     // a total function on known constructors could go on for
                                                          // long
constexpr int kDeepestProduct = 2;                        // each unfolding raises the degree
constexpr std::size_t kMostCalls = 300;                   // in one case, all of which the solver sees
constexpr int kMostSteps = 400;                           // of one simplification
constexpr int kDeepestDerived = 2;                        // of a call for which a derivation is built, which may not
                                                          // end
constexpr int kLastGeneration = 2;                        // lemmas that match their own instances would never end
constexpr std::size_t kMostCallsMatched = 120;            // matching is polynomial in a case's calls
constexpr std::size_t kMostMatches = 24;                  // of one lemma
constexpr std::size_t kMostIndices = 5;                   // at which a fact about a range is tried
constexpr int kDeepestSplit = 6;                          // of a call that is split into its rules
constexpr unsigned kEffort = 60'000;                      // for each case; "unknown" only splits it further
constexpr int kDeepestCase = 80;                          // of cases within cases
constexpr unsigned kLargestSubstituted = 300;             // a larger term stays behind its variable
constexpr std::size_t kMostRows = 150;                    // elimination of a variable squares them
constexpr std::size_t kLargestGroup = 3;                  // of claims that are proved together
constexpr std::size_t kMostChanges = 9;                   // their subsets are tried
constexpr std::size_t kMostLiterals = 18;                 // and theirs,
constexpr std::size_t kLargestClaim = 4;                  // up to so many in a claim
constexpr unsigned kLargestLiteral = 40;                  // a larger one is too special to be a lemma
constexpr double kExpected = 2.5;                         // samples on which chance alone would have refuted a claim
constexpr int kHeaviest = 3;                              // calls in a term for which an equal is sought
constexpr std::size_t kMostVariables = 6;                 // of such a term; the bank grows with them
constexpr std::size_t kRowsOfCombination = 96;            // samples from which a linear combination is solved
constexpr std::size_t kFewestWitnesses = 6;               // samples on which a premise must hold, or its claim is
                                                          // vacuous
constexpr int kMostEquations = 3;                         // the first is not always one that induction can reach
constexpr std::size_t kFewestCellsSeen = 20;              // samples that must bear out a fact about a range
constexpr std::size_t kMostInputs = 5;                    // of a function in the bank, whose terms are exponential in
                                                          // them
constexpr int kMostTermsOfFunction = 250;                 // so that one function does not fill the bank
constexpr int kMostTriesOfFunction = 6000;                // the same when a match is sought,
constexpr std::size_t kMostWorkOfFunction = 30'000;       // and in steps of evaluation
constexpr int kFewestAgreements = 4;                      // samples on which both terms have a value, or their
                                                          // agreement says nothing
constexpr int kFuel = 600;                                // calls for one sample, which may diverge
constexpr int kDeepestEvaluation = 120;                   // the same in depth
constexpr std::size_t kLongestRecursion = 16;             // calls that are watched for a loop's states
constexpr int kRoundsOfBuilding = 150;                    // of applying the program's functions, for values that keep
                                                          // its invariants
constexpr int kLargestBuilt = 9;                          // larger values are slow to evaluate on
constexpr int kLargeSize = 9;                             // of a few random values, for a loop to reach larger states
}  // namespace verify::tuning::induction

/// Other searches on clauses. Where Z3's effort runs out, the cautious answer is taken.
namespace verify::tuning::clauses {
constexpr std::size_t kAtomsCompared = 4;                 // for the one with the fewest rules, at a query for each
                                                          // rule
constexpr unsigned kEffortOfPruning = 200'000;            // "unknown" only keeps a branch
constexpr unsigned kEffortOfDivisor = 500'000;            // "unknown" treats it as perhaps zero
constexpr unsigned kEffortOfSelector = 2'000'000;         // "unknown" treats it as perhaps on another constructor
constexpr std::size_t kMostToMinimise = 20;               // refutations, at a query for each
constexpr unsigned kEffortOfReadback = 5'000'000;         // high, since "unknown" loses a counterexample
}  // namespace verify::tuning::clauses
// clang-format on
