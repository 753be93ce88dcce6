"""Expected values are what the MATLAB language defines."""

import random

import numpy as np
import pytest

from evcs_plugins.readers.matlab.program import Library, follow
from evcs_plugins.readers.matlab.values import NotFollowed, Unknown

A = "a = [1 2 3; 4 5 6];\n"


def x_after(source):
    return follow(source, Library({"pair": [7, 8]}, {"names": {"N": 9}})).variables.at(["x"])


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 + 2 * 3 - 8 / 2 / 2", 5),
        ("-2^2", -4),
        ("2^-1", 0.5),
        ("2^3^2", 64),
        ("2 * -3 - -1", -5),
        ("1 -2", -1),
        ("1.e1 + .5 + 2E-1", 10.7),
        ("1./[2 4]", [0.5, 0.25]),
        ("[2 3].^2 .* [1 2]", [4, 18]),
        ("sin(acos(0.8)) + cos(pi)", -0.4),
        ("round([0.5 2.5 -1.5])", [1, 3, -2]),
        ("[1 - 2]", -1),
        ("[1-2]", -1),
        ("[1 -2]", [1, -2]),
        ("[1 -2 + 3]", [1, 1]),
        ("[1 + 2 3 +4]", [3, 3, 4]),
        ("[1 (2 -3)]", [1, -1]),
        ("[50/3    -50/3]", [50 / 3, -50 / 3]),
        ("[0 12/sqrt(3) 1]", [0, 12 / 3**0.5, 1]),
        ("[1 2 * 3 4 ^2 -2^2]", [1, 6, 16, -4]),
        ("[1 Inf -Inf NaN]", [1, np.inf, -np.inf, np.nan]),
        ("[1,2 , 3,; 4, 5 6;]", [[1, 2, 3], [4, 5, 6]]),
        ("[\n1 2 % ];\n\n% 9 9\n3 4 # it's Octave\n]", [[1, 2], [3, 4]]),
        ("[1 2 ... ignored ]\n -3]", [1, 2, -3]),
        ("1 + ...\n 2", 3),
        ("[1\xa0−2]", [1, -2]),
        ("1:3 + 1", [1, 2, 3, 4]),
        ("5:-2:0", [5, 3, 1]),
        ("[0 1:2 9]", [0, 1, 2, 9]),
        ("a(2, :)", [4, 5, 6]),
        ("a(end, end - 1)", 5),
        ("a(:, [3 1])", [[3, 1], [6, 4]]),
        ("a(1, 2:end)", [2, 3]),
        ("a(1, [1 end])", [1, 3]),
        ("a(2)", 4),
        ("a(:)'", [1, 4, 2, 5, 3, 6]),
        ("a(a(:, 1) > 1 & ~0, 3)", 6),
        ("find(a(2, :) ~= 5)", [1, 3]),
        ("[a(1) (2)]", [1, 2]),
        ("[a' a']", [[1, 4, 1, 4], [2, 5, 2, 5], [3, 6, 3, 6]]),
        ("[a; [] zeros(1, 2) size(a, 2)]", [[1, 2, 3], [4, 5, 6], [0, 0, 3]]),
        ("sum(a) / numel(a) * length(a)", [2.5, 3.5, 4.5]),
        pytest.param("+".join("1" * 3000), 3000, id="long sum"),
        pytest.param("-" * 3001 + "1", -1, id="many signs"),
    ],
)
def test_an_expression_has_its_matlab_value(expression, expected):
    np.testing.assert_allclose(
        x_after(f"{A}x = {expression};").floats, np.atleast_2d(expected) * 1.0, strict=True
    )


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("x = a; x(:, [1 3]) = x(:, [1 3]) * 10;", [[10, 2, 30], [40, 5, 60]]),
        ("x = a; x(1, 2:end) = 0", [[1, 0, 0], [4, 5, 6]]),
        ("x = a; x(:, 1) = [7 8];", [[7, 2, 3], [8, 5, 6]]),
        ("x = a; x(end + 1, 2) = 9;", [[1, 2, 3], [4, 5, 6], [0, 9, 0]]),
        ("x = a; x(1, :) = []; x(:, 2) = [];", [4, 6]),
        ("x = a; x(x > 4) = 0; x(2) = 9;", [[1, 2, 3], [9, 0, 0]]),
        ("x = a; x(1, :) /= 2; x *= 2;", [[1, 2, 3], [8, 10, 12]]),
        ("x(2, :) = [1 2];", [[0, 0], [1, 2]]),
        ("x = a; a(1, 1) = 0;", [[1, 2, 3], [4, 5, 6]]),
        ("s = struct('k', 2); t = s; t.k = 3; t.if.y = 4; x = [s.k t.k t.if.y];", [2, 3, 4]),
        ("[~, x] = pair;", 8),
        ("[~, x] = size(a);", 3),
        ("names; x = N;", 9),
        ("pi = 3, x = pi", 3),
        ("source = 2; x = source;", 2),
        ("x = 1;\n%{\nx = 2;\n  %{\n  %}\nx = 3;\n%}\n", 1),
        ("%{ is a plain comment\nx = 1;", 1),
        ("n = {'a%b]'; 'it''s', \"c;\"}; x = 1;", 1),
        ("x = 1; y = mystery(x); disp(y); fprintf('x = 2;\\n'); x", 1),
        ("clear all; close all; clc; format long\nx = 1;", 1),
        ("x = 1; for k = 1:3, y(k) = x(end); end", 1),
        ("x = mystery; x = 1;", 1),
        ("x = 1; return; x = 2;", 1),
        ("x = 1;\nfunction f\n x = 2;\nfunction g\n if x, x = 3; end", 1),
        ("function f\n x = 2;\nend\nx = 1;", 1),
    ],
)
def test_statements_are_followed_in_order(source, expected):
    np.testing.assert_array_equal(x_after(A + source).cells, np.atleast_2d(expected))


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("x = mystery(1);", "mystery is neither"),
        ("[y, x] = mystery(1);", "results of mystery"),
        ("y = mystery; x = 2 * y;", "it needs y"),
        ("x = mystery;\nx(1) = 2; x.k = 1; x = x + 1;", "mystery is neither"),
        ("for k = 1:2 x(k) = 0; end", "'for' block"),
        ("for x = 1:2, end", "'for' block"),
        ("if (a) x = 2; end", "'if' block"),
        ("if a, else x = 2; end", "'if' block"),
        ("while a, if a, end, x = 2; end", "'while' block"),
        ("try x = 2; catch, end", "'try' block"),
        ("if a, return, end, x = 2;", "'return'"),
        ("x = a * a';", "matrix algebra"),
        ("x = 1 / a;", "matrix algebra"),
        ("x = a + [1 2];", "2×3 and 1×2 do not agree"),
        ("x = a; x(:, 1) = [1 2 3];", "do not fit"),
        ("x = a(3, 1);", "beyond the last"),
        ("x = a(0, 1);", "not a positive whole number"),
        ("x = a(1.5, 1);", "not a positive whole number"),
        ("x = sqrt(-1);", "not a real number"),
        ("x = (-8)^(1/3);", "not a real number"),
        ("x = [1 2i];", "'i' is not understood"),
        ("x = [1.2.3];", "'.3' is not understood"),
        ("x = [1,,2];", "',' is not understood"),
        ("x = 1 +", "incomplete"),
        ("x.('k') = 1;", "not understood"),
        ("x = 1:1e12;", "cells"),
        ("x = 1:NaN;", "cells"),
        ("x = zeros(1e6);", "cells"),
        ("x = zeros(1e12, 0);", "cells"),
        ("x(1e6, 1e6) = 1;", "cells"),
        ("x = (1:1e5)' + (1:1e5);", "cells"),
        ("x = a(ones(1, 1e5), ones(1, 1e5));", "cells"),
        pytest.param("x = 1;" + "x = [x x];" * 60, "cells", id="doubling"),
        pytest.param("x = " + "(" * 5000 + "1" + ")" * 5000, "nested too deeply", id="parentheses"),
        pytest.param("x = " + "[" * 5000 + "1" + "]" * 5000, "nested too deeply", id="brackets"),
    ],
)
def test_what_cannot_be_followed_leaves_its_target_unknown_with_the_line(source, reason):
    x = x_after(A + source)
    assert isinstance(x, Unknown)
    assert reason in x.reason
    assert x.line == 2


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("eval('a = 2');", "eval runs code"),
        ("y = evalc('a = 2');", "evalc runs code"),
        ("if a, run other.m, end", "run runs code"),
        ("load other.mat", "load could change"),
        ("my_changes", "as a script"),
        ("a++", "'\\+\\+' is not understood"),
        ("y = a = 2", "form of assignment"),
        ("adjust(1);\nfunction adjust(k)\nend", "adjust could change"),
        ("error('unfinished')", "stops with an error"),
        ("7 8 9;", "outside any assignment"),
        ("y = [1 2\n3 4", "never closed"),
        ("y = 'text", "never closed"),
        ("if a\ny = 1;", "never closed"),
        ("%{\ny = 1;", "never closed"),
        ("y = (1];", "closed by"),
        ("];", "closes nothing"),
        ("end", "closes nothing"),
        pytest.param("s.k = 1;" + "s.l = s; s.r = s;" * 40, "too many or too large", id="doubling struct"),
    ],
)
def test_what_could_change_any_variable_stops_the_reading_at_its_line(source, reason):
    with pytest.raises(NotFollowed, match=reason) as caught:
        follow(A + source)
    assert caught.value.line == 2


def test_rows_keep_their_lines_through_conversion_selection_and_joining():
    x = x_after("t = [1 2\n% none\n3 ...\n4\n5 6];\nx = [t([3 1 2], :) / 10\n7 8];\nx(5, 1) = 0;")
    assert x.lines.tolist() == [5, 1, 3, 7, 8]


def test_random_code_raises_nothing_but_its_own_error():
    words = (
        "a a x s.k 0 1 2 -1 1e400 NaN [] [1;2] : ' + - * / ^ .* .^ ~ > & , ; end = 'k' . a(:) a(1,:) a([])"
        " if for function zeros(0,2) true"
    )
    calls = [
        "({})",
        "[{}]",
        "a({})",
        "a({},:)",
        "x({})",
        "size({})",
        "zeros({})",
        "sum({})",
        "find({})",
        "struct({})",
    ]
    choices, rng = words.split(), random.Random(0)

    def code(depth):
        if depth and rng.random() < 0.5:
            return rng.choice(calls).format(code(depth - 1))
        return " ".join(rng.choices(choices, k=rng.choice([1, 1, 1, 2, 3])))

    for _ in range(3000):
        try:
            follow(f"{A}{code(2)} = {code(2)}\nx = {code(3)}")
        except NotFollowed as error:
            assert error.line > 0
