#include "storage/page.hpp"

#include <spdlog/fmt/fmt.h>

namespace pleat::storage {

std::string_view to_string(PageKind kind) noexcept {
    switch (kind) {
        case PageKind::commit:
            return "commit";
        case PageKind::free_list:
            return "free list";
        case PageKind::value:
            return "value";
        case PageKind::branch:
            return "branch";
        case PageKind::leaf:
            return "leaf";
        case PageKind::records:
            return "records";
    }
    return "unknown";
}

Damage::Damage(std::string_view file, PageId page, std::string_view cause)
    : Error(ErrorCode::damaged,
            fmt::format("{}: page {} is damaged: {}", file, number(page), cause)),
      page_(page) {}

}  // namespace pleat::storage
