#include "linalg/factorisation.hpp"

#include "linalg/cholmod/factor.hpp"
#include "linalg/dense_ldl.hpp"
#include "linalg/error.hpp"
#include "linalg/host_limits.hpp"
#include "linalg/supernodal/extended_ldl.hpp"
#include "linalg/supernodal/ldl.hpp"

namespace innerpath::core {

std::unique_ptr<Factorisation> analyse(const Structure& structure, const FactorisationSettings& settings) {
  switch (settings.kind) {
    case FactorisationKind::automatic:
      if (structure.ordering.heuristic == Heuristic::none) return std::make_unique<DenseLdl>(structure);
      return settings.backend ? settings.backend->analyse(structure) : analyse_supernodal(structure);
    case FactorisationKind::supernodal:
      return analyse_supernodal(structure);
    case FactorisationKind::cholmod:
      return analyse_cholmod(structure);
  }
  throw Error(ErrorKind::invalid_argument, "there is no such factorisation");
}

std::unique_ptr<Factorisation> Factorisation::in_extended_precision(const Structure& structure) const {
  return analyse_extended(structure, nullptr);
}

Signs leading_signs(Index size, Index positive) {
  Signs signs(size, -1);
  std::fill_n(signs.begin(), positive, 1);
  return signs;
}

void require_room(double entries, double bytes) {
  if (has_room(bytes)) return;
  const FreeMemory free = free_memory();
  throw Error(ErrorKind::too_large,
              "the factor has " + std::to_string(std::llround(entries)) + " entries and the solve needs " +
                  megabytes(bytes) + " more, but " + free.limit + " leaves " + megabytes(free.bytes) +
                  " of memory; innerpath-mpi can spread a factor over several machines or keep it on disk "
                  "(see docs/distributed.md)");
}

}  // namespace innerpath::core
