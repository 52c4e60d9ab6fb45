//! The table, the CSV files and the page. In run r the stand-in loses 10 r packets of 1000, and one
//! more for each letter of the protocol's name.

use crate::desk::Desk;

#[test]
fn means_have_students_interval_and_differences_are_paired() {
    let desk = Desk::new();
    let table = desk.succeed("--protocols orp,oracle --runs 3 --measures delivery --out out");
    // The standard deviation is 1, so the margin is 4.303 / sqrt(3).
    assert!(table.contains("| orp      | 97.70 ± 2.48 |"), "{table}");
    assert!(table.contains("| oracle   | 97.40 ± 2.48 |"), "{table}");
    let page = desk.read("out/report.html");
    assert!(page.contains("<td class=\"clear\">-0.30<small> ± 0.00</small>"), "{page}");

    let run = &desk.rows("out/runs.csv")[1];
    let cells = ["protocol", "run", "sent", "delivered", "lost", "lost_no_route", "stretch"];
    assert_eq!(cells.map(|name| &run[name]), ["orp", "2", "1000", "977", "23", "23", ""]);
    let mean = &desk.rows("out/summary.csv")[0];
    assert_eq!(
        ["measure", "mean", "low_95"].map(|name| &mean[name]),
        ["delivery", "97.7", "95.215862"]
    );
}

#[test]
fn protocol_runs_once_for_a_sweep_over_anothers_parameter() {
    let desk = Desk::new();
    desk.succeed("--protocols orp,aodv --runs 1 --pause 0,9 --set orp.HelloInterval=1s,2s --out o");
    let rows = desk.rows("o/runs.csv");
    let rows =
        rows.iter().map(|r| format!("{} {} {}", r["protocol"], r["pause"], r["orp.HelloInterval"]));
    let expected = ["orp 0 1s", "aodv 0 ", "orp 0 2s", "orp 9 1s", "aodv 9 ", "orp 9 2s"];
    assert_eq!((Vec::from_iter(rows), desk.calls().len()), (expected.map(String::from).into(), 6));
    for plot in ["delivery-1", "delivery-2", "losses-2"] {
        let svg = desk.read(&format!("o/plots/{plot}.svg"));
        assert!(svg.starts_with("<svg") && desk.read("o/report.html").contains(&svg));
    }
}

#[test]
fn messages_that_a_protocol_could_not_read_are_pointed_out() {
    let desk = Desk::new();
    desk.write("garble", "orp 1\norp 3\n");
    let table = desk.succeed("--protocols orp,aodv --runs 3 --out out");
    for text in [table, desk.read("out/report.html")] {
        assert!(text.contains("orp could not read 2 of the messages"), "{text}");
        assert!(!text.contains("aodv could not read"), "{text}");
    }
}

#[test]
fn field_grows_with_the_nodes_if_asked() {
    let desk = Desk::new();
    desk.succeed("--protocols orp --runs 1 --nodes 200 --field-nodes 50");
    let call = &desk.calls()[0];
    assert!(call.contains("--height=600 ") && call.contains("--width=3000 "), "{call}");
}

#[test]
fn users_text_stays_text() {
    let desk = Desk::new();
    let labels = ["=1+2, \"x\"", "<img src=x>&amp;", "@a", "-b", "+c"];
    let protocols = labels.map(|label| format!("{{ name = 'orp', label = '{label}' }}")).join(", ");
    for sweep in ["", "pause = [0, 1]"] {
        let title = "title = '</title><script>'";
        desk.write("s.toml", format!("{title}\nruns = 1\nprotocols = [{protocols}]\n{sweep}"));
        desk.succeed("s.toml --out out");
        for file in ["report.html", "plots/delivery.svg", "plots/losses.svg"] {
            let text = desk.read(&format!("out/{file}"));
            assert!(text.contains("&lt;img src=x&gt;&amp;amp;"), "{file}");
            assert!(!text.contains("<img") && !text.contains("<script"), "{file}");
        }
        let written =
            Vec::from_iter(desk.rows("out/runs.csv").iter().map(|r| r["protocol"].clone()));
        assert_eq!(written[..5], ["'=1+2, \"x\"", "<img src=x>&amp;", "'@a", "'-b", "'+c"]);
    }
}

#[test]
fn no_arguments_run_the_demo_in_a_folder_of_its_own() {
    let desk = Desk::new();
    let table = desk.succeed("");
    assert!(table.contains("| oracle ") && desk.path("manet-results").is_dir());
    desk.calls();
    assert!(desk.succeed("demo") == table && desk.calls().is_empty());
}
