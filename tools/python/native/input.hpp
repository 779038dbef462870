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

/// The rows of a contiguous array, read in place; or a copy of a list of bytes and str.
class InputColumn {
public:
    explicit InputColumn(Object source);

    std::size_t size() const noexcept { return size_; }
    std::string_view operator[](std::size_t i) const noexcept {
        return rows_ != nullptr ? std::string_view(rows_ + i * width_, width_) : strings_[i];
    }
    /// Throws unless there are `count` rows that at<Key>() can read.
    template <TableKey Key>
    void expect(std::size_t count) const {
        if (size_ != count || (OrderedKey<Key> && width_ != sizeof(Key))) mismatch(count);
    }
    template <TableKey Key>
    Key at(std::size_t i) const noexcept {
        if constexpr (OrderedKey<Key>) {
            std::uint64_t bits = 0;
            std::memcpy(&bits, rows_ + i * sizeof bits, sizeof bits);
            return std::bit_cast<Key>(bits);
        } else {
            return (*this)[i];
        }
    }

private:
    [[noreturn]] void mismatch(std::size_t count) const;

    py::object owner_;
    const char* rows_ = nullptr;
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
    template <class Line, class Use>
    void for_each_row(const Line& line, Use use) const {
        if (!given_) {
            for (std::size_t row = 0; row < rows_; ++row) use(line, row);
            return;
        }
        std::vector<Line> groups;
        groups.reserve(names_.size());
        for (const std::string& name : names_) groups.push_back(line.group(name));
        for (const std::size_t row : rows_by_group()) use(groups[places_[row]], row);
    }

private:
    std::vector<std::size_t> rows_by_group() const;

    bool given_;
    std::size_t rows_;
    std::vector<std::string> names_;
    std::vector<std::uint32_t> places_;
};

/// (the distinct objects of an array, by their first rows; each row's place among them)
py::tuple distinct(const py::array& objects);

/// A byte key is a view of `key`, which is immutable and outlives the call.
template <TableKey Key>
Key key_from_python(py::handle key) {
    if constexpr (std::same_as<Key, Time>) {
        return Time(std::chrono::nanoseconds(key.cast<std::int64_t>()));
    } else {
        return key.cast<Key>();
    }
}

}  // namespace pleat::python
