#include "storage/page_reader.hpp"

#include "storage/free_list.hpp"

namespace pleat::storage {

const char* PageReader::read(PageId id, PageKind kind, CostField counted_as) const {
    note({id, 1}, counted_as);
    const char* page = buffer(id);
    if (page == nullptr) page = is_verified(id) ? mapping_->address(id) : verify(id, kind);
    if (kind_of(page) != kind) fail_kind(id, page, kind);
    return page;
}

const char* PageReader::check_header(PageId id, PageKind kind) const {
    if (!is_in_file({id, 1})) fail(id, "it is needed, but lies outside the store");
    const char* page = mapping_->address(id);
    if (checks_checksums() && !is_intact(page, id)) fail(id, "its checksum does not match");
    if (txn_of(page) > txn_) fail(id, "it belongs to a later commit");
    if (kind_of(page) != kind) fail_kind(id, page, kind);
    return page;
}

const char* PageReader::verify(PageId id, PageKind kind) const {
    const char* page = check_header(id, kind);
    const Validator validate =
        kind == PageKind::free_list ? validate_free_list : pager_->validator();
    if (const char* fault = validate(page)) fail(id, fault);
    mark_verified(id);
    return page;
}

void PageReader::fail(PageId id, std::string_view cause) const {
    throw Damage(pager_->name(), id, cause);
}

void PageReader::fail_kind(PageId id, const char* page, PageKind expected) const {
    fail(id, fmt::format("it is a {} page where a {} page should be", to_string(kind_of(page)),
                         to_string(expected)));
}

PageId PageReader::id_of(const char* address) const noexcept {
    const auto offset = reinterpret_cast<std::uintptr_t>(address) -
                        reinterpret_cast<std::uintptr_t>(mapping_->address(PageId{0}));
    const bool mapped = offset / page_bytes < page_count_;
    return PageId{mapped ? static_cast<std::uint32_t>(offset / page_bytes) : 0};
}

void PageReader::distrust_all() {
    mapping_->verified().forget({PageId{0}, page_count_});
    strict_ = true;
}

}  // namespace pleat::storage
