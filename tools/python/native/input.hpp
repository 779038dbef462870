// Keys, values and groups on their way in from Python. Only the constructors and destructors need
// the GIL. Another thread may write to an array meanwhile, so no element is trusted as an index.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include <pleat/match.hpp>
#include <pleat/pleat.hpp>

#include "number_caster.hpp"

namespace pleat::python {

namespace py = pybind11;
using Object = const py::object&;

/// Strings of any length, end to end.
class Strings {
public:
    void add(std::string_view text) {
        bytes_.append(text);
        ends_.push_back(bytes_.size());
    }
    std::size_t size() const noexcept { return ends_.size(); }
    std::string_view operator[](std::size_t i) const noexcept {
        const std::size_t begin = i == 0 ? 0 : ends_[i - 1];
        return {bytes_.data() + begin, ends_[i] - begin};
    }

private:
    std::string bytes_;
    std::vector<std::size_t> ends_;
};

/// The rows of a contiguous array, read in place; a copy of a list of bytes and str; or the pair
/// (bytes, ends) of StringsOut, read in place.
class InputColumn {
public:
    explicit InputColumn(Object source);

    std::size_t size() const noexcept { return size_; }
    std::string_view operator[](std::size_t i) const noexcept {
        if (rows_ == nullptr) return strings_[i];
        if (ends_ == nullptr) return {rows_ + i * width_, width_};
        const std::size_t begin = i == 0 ? 0 : ends_[i - 1];
        return {rows_ + begin, ends_[i] - begin};
    }
    /// Fetches what a row that is soon to be read lies in, and for a later one where it lies.
    void prefetch(std::size_t soon, std::size_t later) const noexcept {
        if (ends_ != nullptr) __builtin_prefetch(ends_ + later);
        if (rows_ != nullptr) __builtin_prefetch((*this)[soon].data());
        asm volatile("");  // GCC drops the call of a function that only prefetches.
    }
    /// These throw unless there are `count` rows; the second, unless bits() can read them.
    void expect(std::size_t count) const {
        if (size_ != count) mismatch(count);
    }
    void expect_numbers(std::size_t count) const {
        if (size_ != count || width_ != sizeof(std::uint64_t)) mismatch(count);
    }
    std::uint64_t bits(std::size_t i) const noexcept {
        std::uint64_t word = 0;
        std::memcpy(&word, rows_ + i * sizeof word, sizeof word);
        return word;
    }

private:
    [[noreturn]] void mismatch(std::size_t count) const;

    py::object owner_;
    const char* rows_ = nullptr;
    const std::uint64_t* ends_ = nullptr;  // Only the package itself has this array.
    std::size_t width_ = 0;
    std::size_t size_ = 0;
    Strings strings_;
};

/// A column of probes: an array of 8-byte numbers or times, a list of numbers, or a tuple of
/// bytes. None stands for a missing element.
class ProbeColumn {
public:
    explicit ProbeColumn(Object source);

    /// Empty if the source was None.
    Column view() const;
    /// For byte keys, which of them were None; else empty.
    std::span<const std::uint8_t> missing() const noexcept { return missing_; }

private:
    py::object owner_;
    Column in_place_;
    std::vector<Number> numbers_;
    std::vector<std::string_view> byte_keys_;
    std::vector<std::uint8_t> missing_;
};

/// The group of each row of a batch: from None, or from (names, each row's place in names).
class GroupColumn {
public:
    GroupColumn(Object source, std::size_t rows);

    bool given() const noexcept { return given_; }
    const std::vector<std::string>& names() const noexcept { return names_; }
    const std::vector<std::uint32_t>& places() const noexcept { return places_; }

    /// Calls use(group, row) for each row. A group's rows come together, in their order. Every
    /// group is opened first, so that a bad name is refused before any row is used.
    /// The rows of a group lie far apart, so those of `columns` are fetched ahead.
    template <class Line, class Use, class... Columns>
    void for_each_row(const Line& line, Use use, const Columns&... columns) const {
        if (!given_) {
            for (std::size_t row = 0; row < rows_; ++row) use(line, row);
            return;
        }
        std::vector<Line> groups;
        groups.reserve(names_.size());
        for (const std::string& name : names_) groups.push_back(line.group(name));
        std::vector<std::size_t> ends;
        const std::vector<std::size_t> rows = rows_by_group(ends);
        [[maybe_unused]] const auto ahead = [&](std::size_t i) {
            return rows[std::min(i, rows_ - 1)];
        };
        for (std::size_t place = 0, i = 0; place < groups.size(); ++place) {
            for (; i < ends[place]; ++i) {
                (columns.prefetch(ahead(i + rows_ahead), ahead(i + 2 * rows_ahead)), ...);
                use(groups[place], rows[i]);
            }
        }
    }

private:
    /// Enough to hide a miss of the cache behind the loading of the rows before.
    static constexpr std::size_t rows_ahead = 8;

    /// `next` is left with where each group's rows end.
    std::vector<std::size_t> rows_by_group(std::vector<std::size_t>& next) const;

    bool given_;
    std::size_t rows_;
    std::vector<std::string> names_;
    std::vector<std::uint32_t> places_;
};

/// Calls use(row) for each row of a batch. A refusal then names its row.
template <class Use>
void for_each_numbered(std::size_t rows, Use use) {
    std::size_t row = 0;
    try {
        for (; row < rows; ++row) use(row);
    } catch (const Error& error) {
        if (error.code() != ErrorCode::invalid_argument && error.code() != ErrorCode::too_large)
            throw;
        throw Error(error.code(), "row " + std::to_string(row) + ": " + error.what());
    }
}

}  // namespace pleat::python
