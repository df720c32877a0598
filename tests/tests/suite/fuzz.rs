//! `hae fuzz`

use hae_tests::hae;

#[test]
fn reports_cases_failures_and_rules() {
    let report = hae(&["fuzz", "--seed", "3", "--cases", "20", "--json"]).exits(0).json();
    assert_eq!((&report["cases"], &report["failures"]), (&20.into(), &0.into()));
    assert!(report["rules"]["ExistsIntroduction"].as_u64().unwrap() >= 10);
}

#[test]
fn the_first_of_the_two_limits_ends_the_run() {
    assert!(hae(&["fuzz", "--cases", "3", "--seconds", "600"]).exits(0).stdout.ends_with("3 cases, 0 failures\n"));
    assert_eq!(hae(&["fuzz", "--cases", "1e9", "--seconds", "0", "--json"]).exits(0).json()["cases"], 0);
    hae(&["fuzz", "--seconds", "soon"]).exits(2).says("a number of seconds");
}
