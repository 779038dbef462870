// The commands. Each throws UsageError, Failure or pleat::Error when it cannot do its job.
#pragma once

#include "arguments.hpp"

namespace pleat::cli {

void run_import(const Arguments& args, Output& out);
void run_join(const Arguments& args, Output& out);

// query.cpp
void run_near(const Arguments& args, Output& out);
void run_nearest(const Arguments& args, Output& out);
void run_range(const Arguments& args, Output& out);
void run_get(const Arguments& args, Output& out);

// edit.cpp
void run_put(const Arguments& args, Output& out);
void run_delete(const Arguments& args, Output& out);
void run_drop(const Arguments& args, Output& out);

void run_dump(const Arguments& args, Output& out);
void run_load(const Arguments& args, Output& out);

// admin.cpp
void run_tables(const Arguments& args, Output& out);
void run_groups(const Arguments& args, Output& out);
void run_columns(const Arguments& args, Output& out);
void run_stat(const Arguments& args, Output& out);
void run_check(const Arguments& args, Output& out);
void run_compact(const Arguments& args, Output& out);
void run_backup(const Arguments& args, Output& out);

}  // namespace pleat::cli
