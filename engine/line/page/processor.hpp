// Which of the kernels this processor can run.
#pragma once

#include <string_view>
#include <vector>

namespace pleat::engine {

enum class Isa { portable, avx2, avx512 };

std::string_view to_string(Isa isa) noexcept;
/// The extensions of x86-64 that must be there before `isa` is chosen, as GNU tools name them.
std::vector<std::string_view> extensions_for(Isa isa);
/// What this machine can run, slowest first.
std::vector<Isa> supported_isas();
/// The fastest supported, unless the variable PLEAT_ISA names another.
Isa best_isa();

}  // namespace pleat::engine
