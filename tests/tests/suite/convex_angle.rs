//! The Convex Angle theorem, run on points. Its answers are confirmed by determinants that `hae` has no part in.

use hae_tests::{Outcome, Scratch, assert_includes, hae, on_both_engines, root};
use num_bigint::BigInt;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Value, json};

type Point = (i64, i64);

const SIX_POINTS: [Point; 6] = [(0, 3), (1, 1), (-4, 6), (5, 5), (-1, 0), (3, 0)];

fn run_on_table(table: &str, words: &[&str]) -> Outcome {
    let (example, last) = (root().join("examples/convex_angle.hae"), (table.lines().count() - 2).to_string());
    let call = ["run", example.to_str().unwrap(), "convex_angle_of_points", &last, "--search", "200"];
    let parameters = ["--param", "px=@points.csv:x", "--param", "py=@points.csv:y", "--trace", "--json"];
    Scratch::new().write("points.csv", table).hae(&[&call[..], &parameters, words].concat())
}

fn run_on(points: &[Point], words: &[&str]) -> Outcome {
    run_on_table(&points.iter().fold("x,y\n".to_owned(), |table, (x, y)| table + &format!("{x},{y}\n")), words)
}

fn angle(answer: &Value) -> [usize; 3] {
    assert_eq!(answer["status"], "final");
    [0, 1, 2].map(|position| answer["witnesses"][position]["value"].as_str().unwrap().parse().unwrap())
}

/// Positive if `r` is to the left of the line from `p` through `q`.
fn determinant(p: Point, q: Point, r: Point) -> BigInt {
    let difference = |to: i64, from: i64| BigInt::from(to) - from;
    difference(q.0, p.0) * difference(r.1, p.1) - difference(r.0, p.0) * difference(q.1, p.1)
}

fn holds_all(points: &[Point], [i, j, k]: [usize; 3]) -> bool {
    let is_left = |q: usize, r: usize| determinant(points[i], points[q], points[r]) > BigInt::ZERO;
    is_left(j, k) && (0..points.len()).filter(|l| ![i, j, k].contains(l)).all(|l| is_left(j, l) && is_left(l, k))
}

/// Leaves out each point that is on a line with two earlier ones.
fn in_general_position(points: Vec<Point>) -> Vec<Point> {
    points.into_iter().fold(Vec::new(), |mut kept: Vec<Point>, r| {
        let is_clear = |(count, &q)| kept[..count].iter().all(|&p| determinant(p, q, r) != BigInt::ZERO);
        if !kept.contains(&r) && kept.iter().enumerate().all(is_clear) {
            kept.push(r);
        }
        kept
    })
}

#[test]
fn six_points_take_two_backtracks_on_either_engine() {
    let learned = |claim| json!({ "learned": [{ "claim": claim, "counterexample": "2" }] });
    let rounds = [
        learned("forall k. ~(y_hi(1, k) < y_lo(0, k))"),
        learned("forall k. ~(y_hi(5, k) < y_lo(1, k))"),
        json!({ "learned": [] }),
    ];
    let answer =
        on_both_engines(|engine| run_on(&SIX_POINTS, &[engine, &["--check-assumed"]].concat())).exits(0).json();
    assert_includes(&answer, &json!({ "backtracks": 2, "assumed": [], "rounds": rounds }));
    assert_eq!(angle(&answer), [5, 3, 4]);
    assert!(
        holds_all(&SIX_POINTS, [5, 3, 4]) && !holds_all(&SIX_POINTS, [5, 4, 3]) && !holds_all(&SIX_POINTS, [1, 3, 4])
    );
}

#[test]
fn decimals_need_a_scale_and_are_then_exact() {
    // Point 0 is inside the triangle by a hundredth.
    let table = "x,y\n0.5,0.26\n0,0.25\n1,0.25\n0.5,2\n";
    run_on_table(table, &[]).exits(1).says("--scale");
    let answer = run_on_table(table, &["--scale", "100"]).exits(0).json();
    assert_eq!(answer["backtracks"], 1);
    assert!(holds_all(&[(50, 26), (0, 25), (100, 25), (50, 200)], angle(&answer)));
}

#[test]
fn irrational_points_of_equal_height_are_never_told_apart() {
    let call = ["run", "examples/convex_angle.hae", "convex_angle_of_roots", "5", "--search", "200", "--json"];
    let answer = hae(&call).exits(0).json();
    assert_includes(&answer, &json!({ "backtracks": 2, "assumed": [] }));
    assert_eq!(angle(&answer), [5, 3, 4]);
    // No three of the points are nearly on a line, so six decimals decide every side.
    let root = |square: u8| (f64::from(square).sqrt() * 1e6) as i64;
    let squares = [(17, 19), (26, 6), (2, 55), (83, 41), (10, 2), (50, 2)];
    assert!(holds_all(&squares.map(|(x, y)| (root(x), root(y))), angle(&answer)));
}

#[test]
fn three_points_on_a_line_are_named() {
    let outcome = run_on(&[(0, 0), (5, 1), (1, 1), (3, 3)], &[]).exits(3);
    outcome.says("at p = 0, q = 3, r = 2").says("xlo := x_lo,").says("--search");
}

#[test]
fn a_candidate_inside_a_triangle_backtracks_to_a_lower_corner() {
    let points = [(0, 0), (-3, 2), (4, 3), (1, -5)];
    let answer = run_on(&points, &[]).exits(0).json();
    assert_eq!((angle(&answer), answer["backtracks"].as_u64()), ([3, 2, 1], Some(1)));
}

#[test]
fn a_highest_vertex_is_never_found_out() {
    let points = [(0, 9), (-3, 2), (4, 3), (1, -5)];
    let answer = run_on(&points, &[]).exits(0).json();
    assert_eq!((angle(&answer), answer["backtracks"].as_u64()), ([0, 1, 2], Some(0)));
}

#[test]
fn random_points_are_inside_the_angle() {
    // A small grid gives equal heights and narrow angles, and the whole range gives products beyond 128 bits.
    let within = |reach: i64| prop::collection::vec((-reach..=reach, -reach..=reach), 6..40);
    let sets = prop_oneof![within(6), within(1000), within(i64::MAX)].prop_map(in_general_position);
    let config = Config {
        cases: 16,
        rng_seed: RngSeed::Fixed(4),
        max_shrink_iters: 40,
        failure_persistence: None,
        ..Config::default()
    };
    let backtracks = std::cell::Cell::new(0);
    let outcome = TestRunner::new(config).run(&sets.prop_filter("three points", |it| it.len() >= 3), |points| {
        let answer = run_on(&points, &[]).exits(0).json();
        prop_assert!(holds_all(&points, angle(&answer)), "{answer}");
        backtracks.set(backtracks.get() + answer["backtracks"].as_u64().unwrap());
        Ok(())
    });
    outcome.unwrap();
    assert!(backtracks.get() >= 8, "the sets are too easy");
}
