// Warnings for options that a command takes, but that can have no effect on what it was asked.
#pragma once

#include <string_view>

#include "arguments.hpp"
#include "commands/settings.hpp"

namespace pleat::cli {

/// If the option was `given`, warns that it does not apply, and why: `reason` follows a colon.
void warn_if_idle(bool given, std::string_view option, std::string_view reason);
/// Warns of every option on how to read keys, for a command that reads none.
void warn_of_key_options(const Arguments& args, std::string_view reason);
/// Warns of those that mean nothing for the keys of this table.
void warn_of_key_options(const Arguments& args, const TableForm& table, const TypedKeys& keys);
void warn_of_type_for_points(const Arguments& args);
/// Says that the bound named `low` is above the one named `high`.
void warn_of_empty_range(std::string_view low, std::string_view high);

}  // namespace pleat::cli
