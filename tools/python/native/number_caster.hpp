// A pleat::Number from Python: None, a float, an int, or (digits, power of ten).
#pragma once

#include <pybind11/pybind11.h>

#include <pleat/number.hpp>

namespace pleat::python {

/// The package keeps them within Decimal::max_digits.
inline Int128 digits_of(pybind11::handle whole) {
    const auto high = (whole >> pybind11::int_(64)).cast<std::int64_t>();
    return Int128{high} << 64 | PyLong_AsUnsignedLongLongMask(whole.ptr());
}

}  // namespace pleat::python

namespace pybind11::detail {

template <>
struct type_caster<pleat::Number> {
    PYBIND11_TYPE_CASTER(pleat::Number, const_name("Number"));

    bool load(handle source, bool /*convert*/) {
        if (source.is_none()) {
            value = {};
        } else if (isinstance<float_>(source)) {
            value = source.cast<double>();
        } else if (isinstance<int_>(source)) {
            value = pleat::Decimal{pleat::python::digits_of(source)};
        } else if (isinstance<tuple>(source)) {
            const auto [digits, power] = source.cast<std::pair<int_, int>>();
            value = pleat::Decimal{pleat::python::digits_of(digits), power};
        } else {
            return false;
        }
        return true;
    }
};

}  // namespace pybind11::detail
