#include "mesh/readers/gmsh.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text_file.hpp"
#include "mesh/readers/gmsh_scanner.hpp"
#include "mesh/readers/polygons.hpp"

namespace morphogen {
namespace {

struct ElementShape {
    int dimension = 0;
    int corners = 1;
};

ElementShape shape_of_type(std::int64_t type) {
    static const std::map<std::int64_t, ElementShape> shapes{
        {15, {0, 1}}, {1, {1, 2}}, {2, {2, 3}}, {3, {2, 4}}, {4, {3, 4}}};
    static const std::map<std::int64_t, const char*> others{
        {5, "hexahedra"}, {6, "prisms"}, {7, "pyramids"}};
    if (shapes.contains(type)) {
        return shapes.at(type);
    }
    if (others.contains(type)) {
        throw InputError(fmt::format(
            "it has {}, but a volume must be of tetrahedra; in Gmsh, mesh again without Recombine "
            "and with Mesh.RecombineAll = 0",
            others.at(type)));
    }
    throw InputError(fmt::format(
        "it has elements of type {}, but only straight segments, triangles, quadrilaterals and "
        "tetrahedra work; in Gmsh, set Mesh.ElementOrder = 1",
        type));
}

/// A minus sign only says that the entity is reversed within the group.
int group_number(std::int64_t tag) {
    return static_cast<int>(std::abs(tag));
}

class Parser {
public:
    explicit Parser(std::string_view bytes) : scanner_(bytes) {}

    RawMesh parse() {
        for (auto name = scanner_.open_section(); !name.empty(); name = scanner_.open_section()) {
            if (name == "MeshFormat") {
                read_format();
            } else if (name == "PhysicalNames") {
                read_names();
            } else if (name == "Entities") {
                read_entities();
            } else if (name == "Nodes") {
                is_old_ ? read_old_nodes() : read_blocks(&Parser::read_node_block);
            } else if (name == "Elements") {
                is_old_ ? read_old_elements() : read_blocks(&Parser::read_element_block);
            } else if (name == "Periodic") {
                is_old_ ? read_old_periodic() : read_periodic();
            } else if (name == "PartitionedEntities") {
                throw InputError("it is partitioned; save it whole, and morphogen will divide it");
            } else {
                scanner_.skip_section();
            }
            scanner_.close_section();
        }
        return std::move(file_);
    }

private:
    void read_format() {
        const std::string version(scanner_.word().substr(0, 8));
        is_old_ = version == "2" || version.starts_with("2.");
        if (!is_old_ && version != "4.1") {
            throw InputError(
                fmt::format("it has format version {}, but only 2.2 and 4.1 work; convert it with "
                            "`gmsh FILE -save -format msh41 -o NEW.msh`",
                            version == "4" ? "4.0" : version));
        }
        const bool binary = scanner_.text_integer() != 0;
        const auto bytes_per_size = static_cast<int>(scanner_.text_integer());
        scanner_.rest_of_line();
        if (binary) {
            scanner_.start_binary(bytes_per_size);
        }
    }

    void read_names() {
        for (auto left = scanner_.plausible(scanner_.text_integer()); left > 0; --left) {
            const auto dimension = static_cast<int>(scanner_.text_integer());
            const int number = group_number(scanner_.text_integer());
            std::string name = decode_text(std::string(scanner_.rest_of_line()), "a physical name");
            std::erase(name, '"');
            file_.group_names[{dimension, number}] = name;
        }
    }

    std::vector<int> read_tags(std::int64_t count) {
        std::vector<int> tags(scanner_.plausible(count));
        std::generate(tags.begin(), tags.end(), [&] { return group_number(scanner_.integer()); });
        return tags;
    }

    void skip_reals(std::int64_t count) {
        for (; count > 0; --count) {
            scanner_.real();
        }
    }

    void read_entities() {
        std::array<std::int64_t, 4> counts{};
        std::generate(counts.begin(), counts.end(),
                      [&] { return scanner_.plausible(scanner_.size()); });
        for (int dimension = 0; dimension < 4; ++dimension) {
            for (std::int64_t entity = 0; entity < counts[dimension]; ++entity) {
                const std::int64_t tag = scanner_.integer();
                skip_reals(dimension == 0 ? 3 : 6);  // a position, or a bounding box
                groups_of_entity_[{dimension, tag}] = read_tags(scanner_.size());
                read_tags(dimension == 0 ? 0 : scanner_.size());  // the entities that bound it
            }
        }
    }

    void read_position(std::int64_t tag) {
        file_.nodes[tag] = {scanner_.real(), scanner_.real(), scanner_.real()};
    }

    void read_corners(std::int64_t tag, ElementShape shape, const std::vector<int>& groups) {
        RawMesh::Element element{tag, shape.dimension};
        for (int corner = 0; corner < shape.corners; ++corner) {
            element.nodes[corner] = is_old_ ? scanner_.integer() : scanner_.size();
        }
        shape.corners == shape.dimension + 1 ? add_element(element, groups)
                                             : add_quadrilateral(element, groups);
    }

    void add_element(const RawMesh::Element& element, const std::vector<int>& groups) {
        for (const int group : groups) {
            file_.group_elements[{element.dimension, group}].push_back(file_.elements.size());
        }
        file_.elements.push_back(element);
    }

    /// A node that the file lacks is reported later, for the triangles.
    void add_quadrilateral(const RawMesh::Element& whole, const std::vector<int>& groups) {
        std::array<Point, 4> corners{};
        std::ranges::transform(whole.nodes, corners.begin(), [&](std::int64_t tag) {
            return file_.nodes.contains(tag) ? file_.nodes.at(tag) : Point{};
        });
        for (const auto [a, b, c] : split_polygon(corners)) {
            add_element({whole.tag, 2, {whole.nodes[a], whole.nodes[b], whole.nodes[c]}}, groups);
        }
    }

    /// In format 2.2 the count is a line of text, even in a binary file.
    std::int64_t read_old_count() {
        const std::int64_t count = scanner_.plausible(scanner_.text_integer());
        scanner_.rest_of_line();
        return count;
    }

    void read_old_nodes() {
        for (auto left = read_old_count(); left > 0; --left) {
            read_position(scanner_.integer());
        }
    }

    void read_old_element(std::int64_t tag, ElementShape shape, std::int64_t tag_count) {
        // The first tag is the physical group, or 0 for none.
        std::vector<int> tags = read_tags(tag_count);
        tags.resize(tags.empty() || tags[0] == 0 ? 0 : 1);
        read_corners(tag, shape, tags);
    }

    void read_old_elements() {
        for (auto left = read_old_count(); left > 0;) {
            if (scanner_.is_binary()) {
                const ElementShape shape = shape_of_type(scanner_.integer());
                const std::int64_t in_run = scanner_.plausible(scanner_.integer());
                const std::int64_t tag_count = scanner_.integer();
                for (std::int64_t element = 0; element < in_run; ++element, --left) {
                    read_old_element(scanner_.integer(), shape, tag_count);
                }
            } else {
                const std::int64_t tag = scanner_.integer();
                const ElementShape shape = shape_of_type(scanner_.integer());
                read_old_element(tag, shape, scanner_.integer());
                --left;
            }
        }
    }

    /// In format 4.1, nodes and elements come in a block for each geometric entity.
    struct Block {
        std::int64_t dimension;
        std::int64_t entity;
        std::int64_t kind;  ///< whether nodes are parametric, or the elements' type
        std::int64_t count;
    };

    void read_blocks(void (Parser::*read_block)(const Block&)) {
        std::array<std::int64_t, 4> header{};  // blocks, items, lowest and highest tag
        std::generate(header.begin(), header.end(), [&] { return scanner_.size(); });
        for (auto left = scanner_.plausible(header[0]); left > 0; --left) {
            (this->*read_block)({scanner_.integer(), scanner_.integer(), scanner_.integer(),
                                 scanner_.plausible(scanner_.size())});
        }
    }

    void read_node_block(const Block& block) {
        std::vector<std::int64_t> tags(block.count);
        std::generate(tags.begin(), tags.end(), [&] { return scanner_.size(); });
        for (const std::int64_t tag : tags) {
            read_position(tag);
            skip_reals(block.kind != 0 ? block.dimension : 0);
        }
    }

    void read_element_block(const Block& block) {
        const ElementShape shape = shape_of_type(block.kind);
        const std::vector<int>& groups = groups_of_entity_[{block.dimension, block.entity}];
        for (std::int64_t element = 0; element < block.count; ++element) {
            read_corners(scanner_.size(), shape, groups);
        }
    }

    /// The positions of paired nodes show the map between them, so its matrix is skipped.
    void read_periodic() {
        for (auto links = scanner_.plausible(scanner_.size()); links > 0; --links) {
            file_.is_periodic = true;
            read_tags(3);  // the dimension, and the two entities
            skip_reals(scanner_.plausible(scanner_.size()));
            for (auto left = scanner_.plausible(scanner_.size()); left > 0; --left) {
                file_.periodic_pairs.push_back({scanner_.size(), scanner_.size()});
            }
        }
    }

    /// In format 2.2 this is text, even in a binary file.
    void read_old_periodic() {
        for (auto links = read_old_count(); links > 0; --links) {
            file_.is_periodic = true;
            for (int skipped = 0; skipped < 3; ++skipped) {  // the dimension, and the two entities
                scanner_.text_integer();
            }
            scanner_.skip_line_starting_with("Affine");
            for (auto left = scanner_.plausible(scanner_.text_integer()); left > 0; --left) {
                file_.periodic_pairs.push_back({scanner_.text_integer(), scanner_.text_integer()});
            }
        }
    }

    GmshScanner scanner_;
    RawMesh file_;
    bool is_old_ = false;
    std::map<std::pair<std::int64_t, std::int64_t>, std::vector<int>> groups_of_entity_;
};

}  // namespace

RawMesh parse_gmsh(std::string bytes) {
    // A binary file starts as plain ASCII too, so any other start is a matter of encoding.
    if (!bytes.starts_with("$M") || bytes.find('\n') == std::string::npos) {
        bytes = decode_text(bytes, "its content");
    }
    if (bytes.substr(0, 4096).find("$MeshFormat") == std::string::npos) {
        throw InputError("it is not a Gmsh mesh, which starts with $MeshFormat");
    }
    return Parser(bytes).parse();
}

}  // namespace morphogen
