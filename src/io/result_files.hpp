#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>
#include <vector>

// Which command writes which files. Nothing else in a folder is ever removed.

namespace morphogen {

constexpr const char* stored_input_name = "input.toml";
constexpr const char* summary_name = "summary.json";
constexpr const char* lock_name = ".lock";

/// The files in `folder` that have the names of this command's results, whoever wrote them. The
/// folder's own input and summary, which every command writes, are not among them.
std::vector<std::filesystem::path> files_named_as_results(const std::filesystem::path& folder,
                                                          std::string_view command);

/// False for a table that does not begin as ours of that name do.
bool begins_like_a_result(const std::filesystem::path& file);

/// Removes these files of `folder`, and the folders within it that this empties.
void remove_results(const std::vector<std::filesystem::path>& files,
                    const std::filesystem::path& folder);

/// "members/000042", for a member of a farm that is kept, or was interrupted.
std::filesystem::path member_folder(const std::filesystem::path& folder, std::int64_t member);
std::vector<std::int64_t> members_with_folders(const std::filesystem::path& folder);
/// Removes what morphogen wrote there, and the folder if that empties it.
void remove_member_folder(const std::filesystem::path& folder, std::int64_t member);

}  // namespace morphogen
