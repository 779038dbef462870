// The parts of the inputs that touch Python objects.
#include "input.hpp"

#include <numeric>

namespace pleat::python {
namespace {

[[noreturn]] void wrong_length(std::size_t found, std::size_t wanted) {
    throw Error(ErrorCode::invalid_argument, std::to_string(wanted) + " keys go with " +
                                                 std::to_string(found) + " other elements");
}

NumberType number_type_of(const py::array& array) {
    if (array.ndim() == 1 && array.itemsize() == sizeof(std::uint64_t)) {
        const char kind = array.dtype().kind();
        if (kind == 'u') return NumberType::u64;
        if (kind == 'i') return NumberType::i64;
        if (kind == 'f') return NumberType::f64;
        if (kind == 'M' || kind == 'm') return NumberType::time;
    }
    throw py::type_error("expected an array of 8-byte numbers or times");
}

}  // namespace

InputColumn::InputColumn(Object source) {
    if (py::isinstance<py::list>(source)) {
        for (const py::handle item : source) {
            if (py::isinstance<py::str>(item)) {
                // Asking the str for its UTF-8 would leave a copy in it for good.
                strings_.add(py::bytes(py::reinterpret_borrow<py::str>(item)));
            } else if (py::isinstance<py::bytes>(item) || py::isinstance<py::bytearray>(item)) {
                strings_.add(item.cast<std::string_view>());
            } else {
                throw py::type_error(std::string("expected bytes or str, not ") +
                                     Py_TYPE(item.ptr())->tp_name +
                                     "; to store numbers, open the table with a dtype");
            }
        }
        size_ = strings_.size();
        return;
    }
    if (py::isinstance<py::tuple>(source)) {
        const auto [bytes, ends] = source.cast<std::pair<py::array, py::array>>();
        size_ = static_cast<std::size_t>(ends.size());
        rows_ = static_cast<const char*>(bytes.data());
        ends_ = static_cast<const std::uint64_t*>(ends.data());
        owner_ = source;
        return;
    }
    const py::array array = py::array::ensure(source, py::array::c_style);
    if (!array || array.ndim() == 0) throw py::type_error("expected an array or a list");
    size_ = static_cast<std::size_t>(array.shape(0));
    width_ = size_ == 0 ? sizeof(std::uint64_t) : static_cast<std::size_t>(array.nbytes()) / size_;
    rows_ = static_cast<const char*>(array.data());
    owner_ = array;
}

void InputColumn::mismatch(std::size_t count) const {
    if (size_ != count) wrong_length(size_, count);
    throw Error(ErrorCode::invalid_argument, "keys must be an array of 8-byte numbers");
}

ProbeColumn::ProbeColumn(Object source) {
    if (source.is_none()) return;
    owner_ = source;
    if (py::isinstance<py::list>(source)) {
        numbers_ = source.cast<std::vector<Number>>();
        return;
    }
    if (py::isinstance<py::tuple>(source)) {
        for (const py::handle key : source) {
            missing_.push_back(key.is_none() ? 1 : 0);
            byte_keys_.push_back(key.is_none() ? std::string_view() : key.cast<std::string_view>());
        }
        return;
    }
    const auto array = source.cast<py::array>();
    const NumberType type = number_type_of(array);
    in_place_ = {type, array.data(), static_cast<std::size_t>(array.size()), array.strides(0)};
    owner_ = array;
}

Column ProbeColumn::view() const {
    if (!byte_keys_.empty()) return byte_keys_;
    return numbers_.empty() ? in_place_ : Column(numbers_);
}

GroupColumn::GroupColumn(Object source, std::size_t rows) : given_(!source.is_none()), rows_(rows) {
    if (!given_) return;
    using Places = py::array_t<std::uint32_t, py::array::c_style | py::array::forcecast>;
    auto [names, places] = source.cast<std::pair<std::vector<std::string>, Places>>();
    names_ = std::move(names);
    places_.assign(places.data(), places.data() + places.size());
    if (places_.size() != rows) wrong_length(places_.size(), rows);
    if (rows > 0 && std::ranges::max(places_) >= names_.size()) {
        throw py::index_error("a row's group is not among the names");
    }
}

std::vector<std::size_t> GroupColumn::rows_by_group(std::vector<std::size_t>& next) const {
    next.assign(names_.size(), 0);
    for (const std::uint32_t place : places_) ++next[place];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), std::size_t{0});
    std::vector<std::size_t> rows(rows_);
    for (std::size_t row = 0; row < rows_; ++row) rows[next[places_[row]]++] = row;
    return rows;
}

}  // namespace pleat::python
