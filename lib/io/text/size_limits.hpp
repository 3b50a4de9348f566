#pragma once

#include <cstdint>

namespace innerpath::core {

inline constexpr std::uint64_t kMebibyte = std::uint64_t{1} << 20U;

/// Bounds the time spent on an endless stream.
inline constexpr std::uint64_t kMostFileBytes = 65536 * kMebibyte;
/// Some writers put a whole quadratic objective on one line.
inline constexpr std::uint64_t kMostLineBytes = 1024 * kMebibyte;
/// Modelling languages make names of a few hundred bytes.
inline constexpr std::uint64_t kMostNameBytes = 65536;
/// Of variables, and of rows: together they must fit an Index with room to spare.
inline constexpr std::uint64_t kMostNames = 500'000'000;
/// Linear and quadratic together: each must still fit an Index when both triangles are stored.
inline constexpr std::uint64_t kMostCoefficients = 1'000'000'000;
/// Variables and rows that a CBF or SDPA file may declare and never use, as one short line can declare any
/// number.
inline constexpr std::uint64_t kMostUnusedEntries = 1'000'000;
/// Of all the semidefinite blocks of a file. Each entry becomes a row or a variable, beside the others.
inline constexpr std::uint64_t kMostPackedEntries = 250'000'000;
/// What a solve takes for each of them, whether or not the file lists it.
inline constexpr double kBytesPerPackedEntry = 850;
/// Of an NL file, where a short expression can stand for any number.
inline constexpr std::uint64_t kMostExpandedTerms = 100'000'000;
/// Problem files shrink 3 to 40 times under gzip, and a bomb up to 1,000 times.
inline constexpr std::uint64_t kMostExpansion = 200;
/// Up to this size any expansion is harmless.
inline constexpr std::uint64_t kFreeExpansionBytes = 16 * kMebibyte;

}  // namespace innerpath::core
