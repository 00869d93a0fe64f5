#pragma once

#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace morphogen {

/// A formula that a user typed, such as "1 + 0.02*sqrt(t)".
class Expression {
public:
    /// `origin` ("file:line: key") starts every message about it. Throws InputError.
    Expression(std::string text, std::vector<std::string> variables, std::string origin);
    Expression();  ///< the constant 0
    Expression(const Expression& other);
    Expression(Expression&& other) noexcept;
    Expression& operator=(const Expression& other);
    Expression& operator=(Expression&& other) noexcept;
    ~Expression();

    /// Takes the variables' values in the order they were named.
    double operator()(std::span<const double> values) const;
    double operator()(std::initializer_list<double> values) const {
        return (*this)(std::span(values.begin(), values.size()));
    }

    bool uses(const std::string& variable) const;
    const std::string& text() const { return text_; }
    const std::string& origin() const { return origin_; }

private:
    struct Compiled;

    std::string text_;
    std::vector<std::string> variables_;
    std::string origin_;
    std::unique_ptr<Compiled> compiled_;
};

}  // namespace morphogen
