// What the bulk loads of intervals and of points share. A load keeps nothing for each group, since
// there may be millions: its sorter knows a record by the number of one of its group's lines.
#pragma once

#include "engine/kinds/geometry/group.hpp"
#include "engine/line/write/sorter.hpp"

namespace pleat::engine {

class GeometryLoad {
public:
    GeometryLoad(const GeometryLoad&) = delete;
    GeometryLoad& operator=(const GeometryLoad&) = delete;

protected:
    /// The sink gets sorted items with the number of their line.
    GeometryLoad(const GeometryGroup& first, ItemSink sink)
        : table_(first.table()),
          session_(first.session()),
          status_(session_.writer().begin_load()),
          sort_bytes_(session_.writer().budget().claim_sorter()),
          sorter_(sort_bytes_, std::move(sink),
                  [this] { return session_.database().scratch_file(); }) {}
    ~GeometryLoad() {
        status_->unfinished = status_->unfinished && has_written_;
        if (!status_->has_ended) session_.writer().budget().release_sorter(sort_bytes_);
    }

    /// Throws stale, or invalid_argument if the group belongs to another transaction.
    void check_group(const GeometryGroup& group) const {
        if (status_->has_ended) fail_ended();
        if (&group.session() != &session_) {
            throw Error(ErrorCode::invalid_argument,
                        "the group belongs to another transaction than the loader");
        }
    }

    /// The group that a line belongs to, and the line's id in it.
    template <class Group>
    std::pair<std::shared_ptr<Group>, std::uint32_t> owner_of(std::uint32_t number) const {
        const LineState& line = session_.reopen(number);
        const std::string stored(line.name);  // Opening the group may close the line.
        const LineName name = LineName::parse(stored).value();
        return {std::static_pointer_cast<Group>(
                    open_geometry_group(line.table->own.handle(), name.group)),
                name.part};
    }

    /// Empties the sorter, and then calls place_rest(). Returns the number of records.
    template <class PlaceRest>
    std::uint64_t finish_with(PlaceRest place_rest) {
        state_of(table_);
        session_.writer().guarded([&] {
            sorter_.finish();
            place_rest();
        });
        status_->unfinished = false;
        return added_;
    }

    detail::Line table_;
    Session& session_;  // Valid only while `table_` is.
    std::shared_ptr<LoadStatus> status_;
    bool has_written_ = false;
    std::uint64_t added_ = 0;
    std::size_t sort_bytes_;
    Sorter sorter_;
};

}  // namespace pleat::engine
