// What a file's other columns say of its decimal mark, for keys such as 1.234 that do not tell.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include <pleat/text/key_format.hpp>

namespace pleat::ingest {

struct SampleRow;

class MarkEvidence {
public:
    MarkEvidence() = default;
    MarkEvidence(std::span<const SampleRow* const> rows, const std::vector<std::string>& names,
                 const std::vector<std::size_t>& key_columns);

    /// The mark of the file's numbers, or nothing if that is in doubt.
    std::optional<DecimalMark> mark_for(const KeySurvey& keys, char separator) const;

private:
    /// How well the best column speaks for a mark.
    enum class Strength {
        none,
        list,     ///< Its cells could be lists or versions: 1,2 or 1.2.
        slight,   ///< One cell among many.
        fair,     ///< Several cells, which could still be pairs: 12,5 and 30,2.
        certain,  ///< They can only be numbers: 1.234,5 or 0,05.
    };

    static Strength strength_of(std::span<const SampleRow* const> rows, std::size_t column,
                                DecimalMark mark);

    Strength point_ = Strength::none;
    Strength comma_ = Strength::none;
};

}  // namespace pleat::ingest
