#include "solver/search.hpp"

#include "linalg/error.hpp"
#include "methods/active_set/active_set.hpp"
#include "methods/predictor_corrector/predictor_corrector.hpp"
#include "model/rotated_form.hpp"
#include "solver/conclusion.hpp"

namespace innerpath::core {
namespace {

// Iterations without progress. The papers' methods have longer pauses than the default, and their textbook
// steps need no watch.
constexpr int kPatience = 16;
constexpr int kLongPatience = 40;

class Search {
 public:
  Search(const ProblemData& problem, const ConeList& cones, const Settings& settings, Workspace& workspace,
         Clock::time_point started)
      : problem_(problem),
        cones_(cones),
        settings_(settings),
        workspace_(workspace),
        monitor_(settings, started),
        verifier_(problem, cones, {settings.tol_abs, settings.tol_rel}) {
    options_.presolving = settings.presolve ? Presolving::keeping_pattern : Presolving::none;
    options_.may_split_cones = !settings.keeps_pattern;
    options_.threads = usable_threads(settings.threads);
  }

  /// Leaves the answer in the findings.
  End solve(const Point& start) {
    const End first = run_method(start);
    End end = first;
    if (is_inconclusive(end)) end = restart(start);
    if (end == End::ray && findings_.feasible_x.empty()) end = find_feasible_point(start);
    if (first == End::no_interior && end != End::infeasible && !is_limit(end)) refuse_without_interior();
    settle_answer(end);
    return end;
  }

  Outcome conclude(End end) { return conclude(end, verifier_); }

  /// The problem that was solved is this form of the caller's. A verdict must hold on both.
  Outcome conclude(End end, const RotatedForm& form, const ProblemData& given, const ConeList& given_cones) {
    Verifier verifier(given, given_cones, {settings_.tol_abs, settings_.tol_rel, false});
    form.to_given(findings_.answer);
    const Claim claim = end == End::infeasible ? Claim::certificate
                        : end == End::ray      ? Claim::ray
                                               : Claim::optimum;
    return conclude(
        verifier.confirms(claim, findings_.answer, findings_.ray, findings_.errors) ? end : End::stalled,
        verifier);
  }

 private:
  End run_method(const Point& start) {
    StageOptions options = options_;
    const bool is_as_given =
        settings_.steps == Steps::textbook && settings_.method != Method::predictor_corrector;
    if (is_as_given) options.presolving = Presolving::none;
    options.equilibrates = !is_as_given;
    if (options.presolving != Presolving::none && start.x.empty() && start.duals.empty() &&
        !settings_.keeps_pattern)
      options.presolving = Presolving::reducing;
    options.may_form_gram = options.presolving != Presolving::none;
    options.may_resume = !start.x.empty() && !is_as_given;
    const int patience = is_as_given                                       ? std::numeric_limits<int>::max()
                         : settings_.method == Method::predictor_corrector ? kPatience
                                                                           : kLongPatience;
    return run(options, start, Goal::objective, patience, make_strategy);
  }

  /// Changes each thing that can stall a run. Digits are lost in presolve, so it takes the whole problem; and
  /// in a quadratic row far from the origin, so that moves to the best point. The start may have been poor,
  /// so it has a new one. And it takes the embedding's steps, which need no interior.
  End restart(const Point& start) {
    monitor_.begin_fallback("starting again");
    StageOptions options = options_;
    if (has_quadratic_rows_alone() && best_merit_.kind != Merit::Class::none) {
      options.point = best_.x;
      options.is_point_the_origin = true;
    }
    options.balancing_point = best_.x;
    return run_default(options, start, Goal::objective);
  }

  /// A ray proves the problem unbounded only if it is feasible.
  End find_feasible_point(const Point& start) {
    monitor_.begin_fallback("looking for a feasible point");
    // The method would minimise |x|^2, for which an eliminated matrix variable has no diagonal. Without costs
    // there is no ray to drift along either.
    StageOptions options = options_;
    options.drops_costs = has_semidefinite_cone(problem_);
    const End end = run_default(options, start, Goal::feasibility);
    return end == End::feasible ? End::ray : end;
  }

  End run_default(const StageOptions& options, const Point& start, Goal goal) {
    // A smooth function's domain may be known only through the given point.
    const Point guess{problem_.functions.empty() ? Vector() : start.x};
    const Goal own = options.drops_costs ? Goal::objective : goal;
    return run(options, guess, goal, kLongPatience, [=](const Context& context) {
      return std::make_unique<PredictorCorrector>(context, Embedding::always, own);
    });
  }

  template <class Make>
  End run(StageOptions options, const Point& start, Goal goal, int patience, const Make& make) {
    options.guess = start.x;
    const Stages& stages = workspace_.prepare(problem_, cones_, options, settings_, monitor_.deadline());
    if (stages.find_contradiction(findings_.answer) &&
        verifier_.proves_infeasible(findings_.answer, Margin::rounding))
      return End::infeasible;
    NewtonSystem& system = workspace_.system(settings_, monitor_.deadline());
    const Point guess = stages.is_reduced() ? Point{} : stages.forward(start);
    if (const std::optional<End> end = try_active_set(stages, system, guess)) return *end;
    StoppingRule rule(stages, system, settings_, verifier_, findings_, goal, patience);
    return follow(*make(rule.context()), guess, rule, goal);
  }

  /// Nothing unless it ends the solve.
  std::optional<End> try_active_set(const Stages& stages, NewtonSystem& system, const Point& guess) {
    if (settings_.method != Method::predictor_corrector || guess.x.empty() || guess.duals.empty() ||
        !ActiveSet::applies_to(stages.program()) || !workspace_.may_try_active_set())
      return std::nullopt;
    StoppingRule rule(stages, system, settings_, verifier_, findings_, Goal::objective, kPatience);
    ActiveSet strategy(rule.context());
    const End end = follow(strategy, guess, rule, Goal::objective);
    workspace_.record_active_set(end != End::stalled);
    return end == End::stalled ? std::nullopt : std::optional(end);
  }

  /// To the end of a run, whose best point it keeps.
  End follow(Strategy& strategy, const Point& guess, StoppingRule& rule, Goal goal) {
    const Context& context = rule.context();
    BestPoint best(context.program.variables(), context.program.size());
    const int before = context.system.factorisations();
    const End end = iterate(strategy, guess, rule, best);
    factorisations_ += context.system.factorisations() - before;
    if (end < End::ray) return end;
    keep_if_best(rule.check(best.point()));
    // The estimates can hide an optimum from the verifier.
    return end == End::stalled && goal == Goal::objective && findings_.errors.excess() <= 1
               ? rule.accept_optimum()
               : end;
  }

  End iterate(Strategy& strategy, const Point& guess, StoppingRule& rule, BestPoint& best) {
    if (monitor_.deadline().has_passed()) return End::time_limit;
    Progress progress = strategy.start(guess);
    workspace_.reserve_for_checks();
    while (progress == Progress::moved) {
      const MethodReport report = strategy.report();
      const std::optional<End> end = rule.judge(strategy.iterate(), report);
      best.offer(strategy.iterate(), rule.merit(), rule.context().program.team());
      report_bound();
      const bool may_go_on =
          monitor_.announce(rule.context().program, strategy.iterate(), report, rule.checked());
      if (end && *end != End::stalled) return *end;
      if (!may_go_on) return End::interrupted;
      if (const std::optional<End> stop = end ? end : monitor_.limit()) return *stop;
      progress = strategy.step();
      if (progress == Progress::moved) monitor_.count_step(strategy.report());
    }
    if (monitor_.deadline().has_passed()) return End::time_limit;  // it cuts a long factorisation short
    return progress == Progress::no_interior ? End::no_interior : End::stalled;
  }

  void report_bound() {
    const double bound = std::min(findings_.claimed_bound, findings_.proved_bound);
    if (bound > -kInfinity) monitor_.set_bound(bound, problem_.maximise);
  }

  /// Of the runs so far.
  void keep_if_best(const Optimality& errors) {
    const double objective = verifier_.functions().value.back().value();
    const Merit merit = Merit::of(errors, problem_.maximise ? -objective : objective, true);
    if (!best_.duals.empty() && !(merit < best_merit_)) return;
    best_ = findings_.answer;
    best_merit_ = merit;
  }

  void settle_answer(End end) {
    if (end == End::optimal || end == End::infeasible) return;
    findings_.answer = std::move(best_);
    if (end == End::ray) findings_.answer.x = findings_.feasible_x;
    findings_.errors = verifier_.check_optimality(findings_.answer);
  }

  Outcome conclude(End end, const Verifier& verifier) {
    report_bound();
    Outcome outcome = conclusion(end, monitor_.info(), std::move(findings_), verifier);
    outcome.factorisations = factorisations_;
    return outcome;
  }

  bool has_quadratic_rows_alone() const {
    return problem_.separable.empty() && problem_.functions.empty() &&
           std::any_of(problem_.row_quadratic.begin(), problem_.row_quadratic.end(),
                       [](const Quadratic& q) { return !q.empty(); });
  }
  bool is_inconclusive(End end) const {
    return end == End::stalled || end == End::no_interior ||
           (end == End::iteration_limit && !settings_.max_iterations);
  }
  static bool is_limit(End end) { return end >= End::iteration_limit; }

  [[noreturn]] void refuse_without_interior() const {
    throw Error(ErrorKind::not_applicable,
                std::string(name_of(settings_.method)) +
                    " needs a strictly feasible point, and the problem has no interior that it could find; "
                    "predictor-corrector needs none");
  }

  const ProblemData& problem_;
  const ConeList& cones_;
  const Settings& settings_;
  Workspace& workspace_;
  Monitor monitor_;
  Verifier verifier_;
  StageOptions options_;
  Findings findings_;
  Point best_;
  Merit best_merit_;
  int factorisations_ = 0;
};

}  // namespace

Outcome search(const ProblemData& problem, const ConeList& cones, const Settings& settings,
               const Point& start, Workspace& workspace, Clock::time_point started) {
  const std::optional<RotatedForm> form = RotatedForm::of(problem);
  if (!form) {
    Search as_given(problem, cones, settings, workspace, started);
    return as_given.conclude(as_given.solve(start));
  }
  const ConeList rotated_cones(form->problem());
  Search rotated(form->problem(), rotated_cones, settings, workspace, started);
  Point rotated_start = start;
  form->from_given(rotated_start);
  return rotated.conclude(rotated.solve(rotated_start), *form, problem, cones);
}

}  // namespace innerpath::core
