#include "storage/upgrade.hpp"

namespace pleat::storage {

// The header changes before the records do. So at every point an earlier release either uses the
// store as ever, or refuses to open it and names its version.
void upgrade(WriteLock& lock, CommitRecord record) {
    File& file = lock.pager().file();
    lock.force_sync();
    record.vouched = {};

    // A record says what is about to happen, in a byte that earlier releases ignore. If one
    // does already, it may be all that stands for the header, and must not be put at risk.
    if (!upgrade_was_cut_off(file)) {
        record.upgrading = true;
        write_commit_record(file, {copy_page(record.txn)}, record);
        lock.force_sync();
    }
    write_file_header(file);

    record.upgrading = false;
    record.format = format_version;
    lock.restate(record);
    lock.force_sync();
    lock.pager().log()(LogLevel::info, "{}: upgraded to format {}", lock.pager().name(),
                       format_version);
}

bool upgrade_was_cut_off(const File& file) {
    if (file.size() < offset_of(first_data_page)) return false;
    for (const PageId page : commit_pages) {
        RecordBytes bytes;
        file.read(offset_of(page), bytes);
        const auto record = decode_commit_record(bytes.data(), page);
        if (record && record->upgrading) return true;
    }
    return false;
}

}  // namespace pleat::storage
