// Oblivious k-probe placement. The paper's functions are truly random, and only shown to exist;
// here a key is tabulated once, and k pairwise independent functions of that word give its cells.
#include <sstream>

#include <pleat/schemes/probing.hpp>

#include "engine/line/hash/pairwise.hpp"
#include "engine/line/hash/tabulation.hpp"
#include "engine/schemes/cells.hpp"
#include "engine/schemes/core.hpp"
#include "engine/schemes/matching.hpp"

namespace pleat::schemes {
namespace detail {
namespace {

class KProbeTable {
public:
    KProbeTable(Entries entries, Context& context, const KProbeShape& shape)
        : scramble_(context.random),
          cells_(context.allowed_cells(cells_for(entries.size(), shape)), Role::home(0)) {
        const std::vector<std::uint32_t> placed = context.draw_until([&] {
            if (context.draws > shape.max_draws) give_up(entries.size(), shape);
            return draw(entries, shape.probes, context.random);
        });
        for (std::size_t i = 0; i < entries.size(); ++i) cells_.set(placed[i], entries[i]);
    }

    const Entry* find(std::uint64_t key, Trace& trace) const {
        const std::uint64_t word = scramble_(key);
        for (const auto& probe : probes_) {
            if (const Entry* entry = cells_.match(probe(word), key, trace)) return entry;
        }
        return nullptr;
    }
    void collect(std::vector<Entry>& entries, Trace& trace) const {
        cells_.collect(0, cells_.size(), entries, trace);
    }
    std::uint64_t capacity() const noexcept { return cells_.size(); }
    std::uint64_t bytes() const noexcept {
        return engine::Tabulation::table_bytes + probes_.size() * sizeof(probes_[0]) +
               cells_.bytes();
    }

private:
    /// The limit on ε keeps cell numbers within 32 bits.
    static std::uint64_t cells_for(std::uint64_t keys, const KProbeShape& shape) {
        require_argument(shape.probes >= 1 && shape.probes <= 64, "probes", shape.probes,
                         "from 1 to 64");
        require_argument(shape.epsilon >= 0 && shape.epsilon <= 3, "epsilon", shape.epsilon,
                         "from 0 to 3");
        require_argument(shape.max_draws >= 1, "max_draws", shape.max_draws, "at least 1");
        return std::max<std::uint64_t>(
            keys + whole_cells(shape.epsilon * static_cast<double>(keys)), 1);
    }

    [[noreturn]] static void give_up(std::uint64_t keys, const KProbeShape& shape) {
        std::ostringstream message;
        message << "no placement of " << keys << " keys with probes = " << shape.probes
                << " and epsilon = " << shape.epsilon << " in " << shape.max_draws
                << " draws; raise probes or epsilon";
        throw Error(ErrorCode::invalid_argument, message.str());
    }

    std::optional<std::vector<std::uint32_t>> draw(Entries entries, unsigned k,
                                                   engine::Random& random) {
        if (!probes_.empty()) scramble_ = engine::Tabulation(random);
        probes_.clear();
        while (probes_.size() < k) probes_.emplace_back(random, cells_.size());

        std::vector<std::uint32_t> choices;
        choices.reserve(entries.size() * k);
        for (const Entry& entry : entries) {
            const std::uint64_t word = scramble_(entry.key);
            for (const auto& probe : probes_) {
                choices.push_back(static_cast<std::uint32_t>(probe(word)));
            }
        }
        return match_keys_to_cells(choices, k, cells_.size());
    }

    engine::Tabulation scramble_;
    std::vector<engine::PairwiseHash<std::uint64_t>> probes_;
    Cells cells_;
};

}  // namespace
}  // namespace detail

KProbe::KProbe(std::span<const Entry> entries, const Options& options, const KProbeShape& shape)
    : Scheme(detail::make_static<detail::KProbeTable>(entries, options, shape)) {}

}  // namespace pleat::schemes
