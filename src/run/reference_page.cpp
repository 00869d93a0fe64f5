#include "run/reference_page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"

namespace morphogen {
namespace {

/// One meaning of a key. A key has several where a choice changes what it means.
struct Sense {
    std::string meaning;
    std::string only_if;
    std::string fallback;
    std::string values;
};

struct Key {
    std::string name;
    std::vector<Sense> senses{};
};

struct Chapter {
    std::string table;
    std::string purpose;
    std::string example;
    std::vector<Key> keys{};
};

std::string values_of(const Declaration& declaration) {
    if (!declaration.options.empty()) {
        return "one of " + declaration.allowed;
    }
    const char* separator = declaration.type == "expression" ? " " : ", ";
    return declaration.type + (declaration.allowed.empty() ? "" : separator + declaration.allowed) +
           (declaration.unit.empty() ? "" : "; unit: " + declaration.unit);
}

std::string default_of(const Declaration& declaration) {
    return declaration.fallback ? "`" + declaration.fallback->to_toml() + "`" : "none";
}

/// `where` tells this declaration from others of the key, in case only its default differs.
void add_sense(Key& key, const ReferenceEntry& entry, const std::string& where) {
    const Declaration& declaration = entry.declaration;
    const std::string fallback = default_of(declaration);
    const auto same = std::ranges::find(key.senses, declaration.meaning, &Sense::meaning);
    if (same == key.senses.end()) {
        key.senses.push_back(
            {declaration.meaning, entry.only_if, fallback, values_of(declaration)});
        return;
    }
    same->only_if.clear();
    if (same->fallback.substr(0, same->fallback.find(';')) != fallback) {
        same->fallback += fmt::format("; {}{}", fallback, where);
    }
}

template <class Item>
Item& find_or_add(std::vector<Item>& items, std::string Item::*name, Item fresh) {
    const auto known = std::ranges::find(items, fresh.*name, name);
    return known != items.end() ? *known : items.emplace_back(std::move(fresh));
}

std::vector<Chapter> chapters_of(const Reference& reference) {
    std::vector<Chapter> chapters;
    for (const ReferenceEntry& entry : reference.entries) {
        const std::string table = table_of(entry.declaration.key);
        const auto found = std::ranges::find(reference.tables, table, &TableHelp::table);
        const TableHelp help = found != reference.tables.end() ? *found : TableHelp{};
        const std::string shown = help.shown_as.empty() ? table : help.shown_as;
        Chapter& chapter =
            find_or_add(chapters, &Chapter::table, {shown, help.purpose, help.example});
        const std::string name = shown + entry.declaration.key.substr(table.size());
        add_sense(find_or_add(chapter.keys, &Key::name, {name}), entry,
                  (shown == table ? "" : " for " + table) +
                      (entry.only_if.empty() ? "" : " if " + entry.only_if));
    }
    return chapters;
}

std::string heading_of(const Chapter& chapter) {
    if (chapter.table.empty()) {
        return "Top-level keys";
    }
    const std::string name = as_heading(chapter.table);
    return chapter.table.ends_with("[0]") ? fmt::format("`[[{}]]`", name)
                                          : fmt::format("`[{}]`", name);
}

std::string meaning_of(const Sense& sense) {
    return (sense.only_if.empty() ? "" : fmt::format("*If {}:* ", sense.only_if)) + sense.meaning;
}

std::string without_markup(std::string text) {
    std::erase(text, '`');
    return text;
}

std::string indented(const std::string& lines) {
    std::string text = "    ";
    for (const char letter : lines) {
        text += letter == '\n' ? "\n    " : std::string(1, letter);
    }
    return text;
}

}  // namespace

std::string reference_as_text(const Reference& reference) {
    std::string text;
    for (const Chapter& chapter : chapters_of(reference)) {
        text += fmt::format("\n== {} ==\n{} For example:\n\n{}\n\n", heading_of(chapter),
                            chapter.purpose, indented(chapter.example));
        for (const Key& key : chapter.keys) {
            text += key.name + '\n';
            for (const Sense& sense : key.senses) {
                text += fmt::format("    {}{}\n    (default {}; {})\n",
                                    sense.only_if.empty() ? "" : "If " + sense.only_if + ": ",
                                    sense.meaning, sense.fallback, sense.values);
            }
        }
    }
    return without_markup(text);
}

std::string reference_as_markdown(const Reference& reference) {
    std::string text;
    for (const Chapter& chapter : chapters_of(reference)) {
        text += fmt::format(
            "\n## {}\n\n{}\n\n```toml\n{}\n```\n\n"
            "| Key | Meaning | Default | Values |\n|---|---|---|---|\n",
            heading_of(chapter), chapter.purpose, chapter.example);
        for (const Key& key : chapter.keys) {
            for (const Sense& sense : key.senses) {
                const bool is_first = &sense == &key.senses.front();
                text += fmt::format("| {} | {} | {} | {} |\n", is_first ? "`" + key.name + "`" : "",
                                    meaning_of(sense), sense.fallback, sense.values);
            }
        }
    }
    return text;
}

}  // namespace morphogen
