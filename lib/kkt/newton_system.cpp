#include "kkt/newton_system.hpp"

#include "kkt/hessian_pattern.hpp"
#include "linalg/dense_ldl.hpp"
#include "linalg/elimination_tree.hpp"

namespace innerpath::core {
namespace {

// A solution is of no use if its error is this multiple of what was asked, or this share of the right side.
constexpr double kUsableMultiple = 500;
constexpr double kUsableShare = 1e-5;
// Extended precision is some twenty times slower, so it waits for this many unusable solves, and longer on a
// large factor.
constexpr double kSetbacks = 1;
constexpr double kFlopsPerSetback = 5e7;
// Factorisations of one matrix with other proximal terms, before a solve counts as unusable.
constexpr int kRetries = 1;

// A Schur complement has lost its small eigenvalues before it is factorised, so extended precision is no
// help. Refinement needs more steps to find them again, and once it has failed on so many matrices, it will
// on the next ones too.
constexpr Refinement::Effort kEffortOnComplement{24, 6};
constexpr int kFailuresOnComplement = 3;

// What solve() aims for, relative to the right side.
constexpr double kFullAccuracy = 1e-13;
// A method and refinement will hold at least this many vectors of the matrix's size.
constexpr double kVectorsOfSolve = 40;

Pattern pairs_of(const Layout& layout, Pattern hessian, const Pattern& blocks,
                 const Array<char>& is_eliminated) {
  Pattern pairs = std::move(hessian);
  const auto append = [&](const Pattern& part, Index rows) {
    const Index offset = pairs.size();
    pairs.index.insert(pairs.index.end(), part.index.begin(), part.index.begin() + part.start[rows]);
    for (Index row = 0; row < rows; ++row) pairs.start.push_back(offset + part.start[row + 1]);
  };
  pairs.start.reserve(layout.size() + 1);
  pairs.index.reserve(pairs.index.size() + layout.jacobian.start[layout.first_conic_row] + blocks.size());
  if (is_eliminated.empty()) append(layout.jacobian, layout.first_conic_row);
  for (Index row = 0; row < layout.first_conic_row && !is_eliminated.empty(); pairs.close_row(), ++row) {
    for (const Index j : layout.jacobian.row(row)) {
      if (is_eliminated[j] == 0) pairs.index.push_back(j);
    }
  }
  append(blocks, blocks.rows());
  return pairs;
}

}  // namespace

NewtonSystem::NewtonSystem(const Layout& layout, const Pattern& blocks, FactorisationSettings settings,
                           int threads, const Deadline& deadline, std::optional<Condensing> form,
                           const Plan* last)
    : variables_(layout.variables),
      eliminated_(layout),
      settings_(std::move(settings)),
      regularisation_(variables_) {
  HessianPattern hessian(layout);
  pairs_ = pairs_of(layout, std::move(hessian.upper), blocks, eliminated_.is_eliminated());
  if (!eliminated_.empty()) merged_pairs_ = eliminated_.merge(pairs_);
  const Pattern& pairs = factor_pairs();
  const bool is_dense =
      !form && settings_ == FactorisationSettings{} && pairs.rows() <= DenseLdl::kLargestSize;
  plan_ =
      form ? make_plan(layout, pairs, *form) : choose_plan(layout, pairs, threads, deadline, is_dense, last);
  if (plan_.is_cut_short) return;
  const Signs signs = leading_signs(pairs.rows(), variables_);
  const Structure structure{pairs, signs, plan_.ordering, kVectorsOfSolve * sizeof(double) * layout.size()};
  factor_ = analyse(structure, settings_);
  if (!eliminated_.empty()) {
    place_schur_complements();
  } else if (!is_dense) {
    analyse_extended_precision(structure);
  }
  refinement_ = Refinement(layout.size(), variables_, pairs.rows(),
                           eliminated_.empty() ? Refinement::Effort() : kEffortOnComplement);
  weight_.resize(layout.rows + 1);
  diagonal_.resize(layout.size());
  regularised_.resize(pairs.rows());
  place_hessians(layout, std::move(hessian.place));
}

void NewtonSystem::place_schur_complements() {
  eliminated_.set_places(factor_->places());
  merged_places_.reserve(pairs_.size());
  for (Index node = 0; node < merged_pairs_.rows(); ++node) {
    const auto first = factor_->places().begin() + merged_pairs_.start[node];
    merged_places_.insert(merged_places_.end(), first, first + pairs_.count(node));
  }
}

/// The ordering is then no longer needed.
void NewtonSystem::analyse_extended_precision(const Structure& structure) {
  extended_ = factor_->in_extended_precision(structure);
  for (Indices* done : {&plan_.ordering.node, &plan_.ordering.parent, &plan_.ordering.count})
    *done = Indices();
}

bool NewtonSystem::bind(const Program& program, const Pattern& blocks, const FactorisationSettings& settings,
                        const Deadline& deadline) {
  if (!factor_ || settings != settings_ || program.variables() != variables_ ||
      program.size() != pairs_.rows())
    return false;
  HessianPattern hessian(program.layout());
  if (!eliminated_.has_pattern_of(EliminatedCones(program.layout())) ||
      pairs_of(program.layout(), std::move(hessian.upper), blocks, eliminated_.is_eliminated()) != pairs_)
    return false;
  place_hessians(program.layout(), std::move(hessian.place));
  adopt(program, deadline);
  return true;
}

bool NewtonSystem::resume(const Program& program, const FactorisationSettings& settings,
                          const Deadline& deadline) {
  if (!factor_ || settings != settings_) return false;
  attach(program, deadline);
  return true;
}

void NewtonSystem::attach(const Program& program, const Deadline& deadline) {
  factor_->set_threads(program.threads());
  eliminated_.products().set_team(&program.team());
  hessians_.divide(program.layout(), program.threads());
  factor_->set_deadline(deadline);
  if (extended_) extended_->set_deadline(deadline);
  deadline_ = deadline;
  program_ = &program;
  factorisations_ = 0;
  forget();
}

void NewtonSystem::place_hessians(const Layout& layout, Buffer<Index> in_pairs) {
  if (const Indices& in_factor = places(); !in_factor.empty()) {
    for (Index& place : in_pairs) place = in_factor[place];
  }
  hessians_ = HessianAssembly(layout, std::move(in_pairs));
}

void NewtonSystem::adopt(const Program& program, const Deadline& deadline) {
  program_ = &program;
  if (!factor_) return;
  kept_diagonal_.clear();
  attach(program, deadline);
  removed_.clear();
  for (Index k = 0; k < program.size(); ++k) {
    if (program.is_removed(k)) removed_.push_back(k);
  }
  eliminated_.load_values(program);
  kept_linear_.clear();
  const Array<char>& is_eliminated = eliminated_.is_eliminated();
  const Pattern& jacobian = program.jacobian();
  for (Index slot = program.layout().curved_slots();
       !is_eliminated.empty() && slot < jacobian.start[program.first_conic_row()]; ++slot) {
    if (is_eliminated[jacobian.index[slot]] == 0) kept_linear_.push_back(program.linear()[slot]);
  }
}

void NewtonSystem::forget() {
  setbacks_ = 0;
  is_extended_ = false;
  regularisation_.reset();
}

template <class Visit>
void NewtonSystem::for_each_part(const Visit& visit) const {
  const Layout& layout = program_->layout();
  visit(0, layout.curved_rows, scaled_.curved.empty() ? at_->slope.data() : scaled_.curved.data());
  visit(layout.curved_rows, layout.first_conic_row,
        kept_linear_.empty() ? program_->linear().data() + layout.curved_slots() : kept_linear_.data());
  if (!scaled_.conic.empty())
    visit(layout.first_conic_row, factor_pairs().rows() - variables_, scaled_.conic.data());
}

bool NewtonSystem::factorise(const Evaluation& at, View weight, View diagonal, ScaledRows scaled) {
  if (!factor_ || (!eliminated_.empty() && setbacks_ >= kFailuresOnComplement)) return false;
  const Index n = variables_;
  kept_diagonal_.clear();
  at_ = &at;
  scaled_ = scaled;
  if (!eliminated_.empty())
    eliminated_.set_scalings(
        scaled.conic.subspan(std::min<std::size_t>(block_start(program_->rows()), scaled.conic.size())));
  attempts_ = 0;
  program_->team().copy(weight.first(program_->layout().curved_rows), weight_);
  weight_.back() = weight.back();

  program_->team().copy(diagonal.first(n), diagonal_);
  program_->team().for_each(n, program_->size(), Team::kPass,
                            [own = diagonal_.data(), diagonal](Index k) { own[k] = -diagonal[k]; });
  for (const Index k : removed_) {
    if (!std::isnormal(diagonal[k])) diagonal_[k] = k < n ? 1 : -1;
  }
  program_->team().scatter(length(program_->layout().forms), program_->form_work(),
                           MutableView(diagonal_).first(n), [this](Index b, MutableView sums) {
                             program_->with_form(b, [&]<class T>(const Form<T>& form) {
                               const T own = load<T>(&weight_[form.function]);
                               for (Index i = 0; i < form.size; ++i)
                                 form.scatter_add(sums.data(), i, own * form.diagonal[i]);
                             });
                           });
  program_->for_each_smooth_entry(at, [&](Index function, Index i, Index j, double value) {
    if (i == j) diagonal_[i] += weight_[function] * value;
  });
  if (!is_extended_) regularisation_.adapt();
  return factorise_regularised() || try_harder(kRetries);
}

bool NewtonSystem::factorise_if_changed(const Evaluation& at, View weight, View diagonal) {
  if (std::equal(diagonal.begin(), diagonal.end(), kept_diagonal_.begin(), kept_diagonal_.end()) &&
      !diagonal.empty())
    return true;
  if (!factorise(at, weight, diagonal)) return false;
  if (!program_->has_curved_rows() && !is_extended_) kept_diagonal_.assign(diagonal.begin(), diagonal.end());
  return true;
}

/// The entries off the diagonal go straight to their places in the factorisation's storage.
void NewtonSystem::assemble(MutableView values) {
  hessians_.add(*program_, *at_, weight_, values);
  for_each_part([&](Index first, Index last, const double* entries) {
    const Index begin = pairs_.start[variables_ + first];
    program_->team().for_each(
        0, pairs_.start[variables_ + last] - begin, 2,
        [=, place = places().data() + begin](Index k) { values[place[k]] = entries[k]; });
  });
  eliminated_.assemble(values, regularised_);
}

bool NewtonSystem::factorise_regularised() {
  ++factorisations_;
  const auto shift = [&](Index first, Index last, double term) {
    program_->team().for_each(
        first, last, Team::kPass,
        [out = regularised_.data(), in = diagonal_.data(), term](Index k) { out[k] = in[k] + term; });
  };
  shift(0, variables_, regularisation_.primal());
  shift(variables_, length(regularised_), -regularisation_.dual());
  const std::optional<MutableView> values = factor().clear();
  if (!values) return false;
  assemble(*values);
  return factor().factorise(regularised_);
}

/// False if there is nothing more to try.
bool NewtonSystem::try_harder(int attempt) {
  if (is_extended_ || attempt > kRetries || deadline_.has_passed()) return false;
  if (attempt < kRetries && regularisation_.adapt()) return factorise_regularised();
  attempts_ = kRetries + 1;
  if (!eliminated_.empty()) {
    ++setbacks_;
    return false;
  }
  if (!plan_.ordering.node.empty()) {  // a dense factor has put this off
    Ordering ordering = plan_.ordering;
    find_tree(graph_of(factor_pairs()), ordering);
    analyse_extended_precision({factor_pairs(), leading_signs(factor_pairs().rows(), variables_), ordering});
  }
  if (!extended_ || ++setbacks_ < kSetbacks + plan_.ordering.flops / kFlopsPerSetback) return false;
  is_extended_ = true;
  regularisation_.minimise();
  return factorise_regularised();
}

void NewtonSystem::solve_roughly(View right, MutableView solution) {
  if (eliminated_.empty()) return factor().solve(right, solution);
  factor().solve(eliminated_.condense(right), solution.first(regularised_.size()));
  eliminated_.expand(right, solution);
}

double NewtonSystem::solve(View right, MutableView solution) {
  solve_roughly(right, solution);
  const double allowed = kFullAccuracy * largest(right);
  return allowed > 0
             ? kFullAccuracy * refine(right, solution, {allowed, allowed}, kUsableShare / kFullAccuracy)
             : 0;
}

double NewtonSystem::refine(View right, MutableView solution, Accuracy accuracy) {
  return refine(right, solution, accuracy, kUsableMultiple);
}

double NewtonSystem::refine(View right, MutableView solution, Accuracy accuracy, double usable) {
  for (refinement_steps_ = 0;; ++refinement_steps_) {
    const double error = refinement_error_ =
        refinement_.refine(*this, program_->team(), regularisation_, right, accuracy, solution);
    refinement_steps_ += refinement_.steps();
    if (error <= usable || !try_harder(attempts_++)) return error;
    solve_roughly(right, solution);
  }
}

void NewtonSystem::multiply(View in, MutableView out) const {
  program_->team().for_each(
      0, program_->size(), Team::kPass,
      [diagonal = diagonal_.data(), in, out](Index k) { out[k] = diagonal[k] * in[k]; });
  program_->add_hessian_product(*at_, weight_, in, out, false);
  for_each_part([&](Index first, Index last, const double* entries) {
    const Index node = variables_ + first;
    const Index* start = &pairs_.start[node];
    const Index* neighbour = pairs_.index.data() + start[0];
    program_->team().scatter(last - first, 2.0 * (start[last - first] - start[0]), out.first(variables_),
                             [=](Index row, MutableView sums) {
                               out[node + row] += sum_and_scatter(
                                   start[row] - start[0], start[row + 1] - start[0], neighbour, entries,
                                   in.data(), in[node + row], sums.data());
                             });
  });
  eliminated_.multiply(in, out);
}

double NewtonSystem::solves_per_factorisation() const {
  // Dense kernels do about this many flops in the time that a solve spends on one entry of L.
  constexpr double kFlopsPerEntry = 30;
  const double solve = plan_.ordering.nonzeros + 2.0 * pairs_.size() + 10.0 * program_->size() + 1;
  if (eliminated_.empty()) return 1 + plan_.ordering.flops / (kFlopsPerEntry * solve);
  // A direction for semidefinite cones can cost more than all else.
  return std::max(0.5, (plan_.ordering.flops + eliminated_.factorisation_cost()) /
                           (kFlopsPerEntry * solve + eliminated_.direction_cost()));
}

std::string NewtonSystem::describe() const {
  if (!factor_) return "the time limit ended the ordering";
  const Cost cost = factor_->cost();
  return std::string(name_of(plan_.form)) +
         (plan_.ordering.heuristic == Heuristic::none   ? ", "
          : plan_.ordering.heuristic == Heuristic::kept ? ", order kept, "
          : plan_.ordering.heuristic == Heuristic::amd  ? ", AMD, "
                                                        : ", METIS, ") +
         std::to_string(std::llround(cost.entries)) + " nonzeros in L, " +
         std::to_string(std::llround(cost.flops)) + " flops, " + factor_->name();
}

}  // namespace innerpath::core
