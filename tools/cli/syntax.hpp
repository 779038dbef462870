// Every command and option, as the tables from which the parser and --help are made.
#pragma once

#include <span>
#include <string_view>
#include <variant>

#include "arguments.hpp"

namespace pleat::cli {

struct OptionSyntax {
    /// A word in capitals is a positional argument. A suffix after ':' tells two meanings apart.
    std::string_view id;
    std::variant<Arguments::Text Arguments::*, Arguments::List Arguments::*, bool Arguments::*>
        target;
    /// A placeholder, or all the allowed values with '|' between them.
    std::string_view value;
    std::string_view help;
};

struct CommandSyntax {
    std::string_view name;
    void (*run)(const Arguments&, Output&);
    std::string_view summary;
    /// Ids, between spaces. '|' joins those that exclude each other. '!' in front makes an id
    /// required, or one of several that are joined.
    std::string_view options;
    std::string_view examples;
};

const OptionSyntax& option_syntax(std::string_view id);
std::span<const CommandSyntax> command_syntax();

}  // namespace pleat::cli
