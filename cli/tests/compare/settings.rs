//! Protocols' settings reach the simulator in a form that it reads.

use std::collections::BTreeSet;

use crate::desk::Desk;

#[test]
fn times_and_switches_may_be_spelt_as_in_other_commands() {
    for study in [
        "--protocols orp,ns3-aodv --set 'orp.HelloInterval=2.5 s' --set orp.UseSignal=FALSE \
         --set orp.LinkFeedback=False --set 'ns3-aodv.HelloInterval=2.5 s' --set ns3-aodv.EnableHello=FALSE",
        "--protocols 'orp HelloInterval=2.5 s UseSignal=FALSE LinkFeedback=False, \
         ns3-aodv EnableHello=FALSE HelloInterval=2.5 s'",
    ] {
        let desk = Desk::new();
        desk.succeed(&format!("{study} --runs 1"));
        let (calls, theirs) = (desk.calls(), "--ns3::aodv::RoutingProtocol::");
        assert!(
            calls[0].contains(&format!("{theirs}EnableHello=false {theirs}HelloInterval=2.5s "))
        );
        let ours = "--set=HelloInterval=2.5s --set=LinkFeedback=false --set=UseSignal=false ";
        assert!(calls[1].contains(ours), "{calls:?}");
    }
    Desk::new().refuse("--protocols 'orp HelloInterval=2 aodv'", &["commas between protocols"]);
}

#[test]
fn each_run_records_into_a_folder_of_its_own() {
    let desk = Desk::new();
    desk.succeed("--protocols orp,aodv --runs 2 --pause 0,9 --set orp.Record=tapes/ --out out");
    let (rows, calls) = (desk.rows("out/runs.csv"), desk.calls());
    let mut folders = BTreeSet::new();
    for row in rows.iter().filter(|row| !row["recording"].is_empty()) {
        let folder = &row["recording"];
        assert!(folder.starts_with(&format!("tapes/orp-run-{}-", row["run"])), "{folder}");
        let call = calls.iter().find(|call| call.contains(&format!("--set=Record={folder} ")));
        assert!(call.unwrap().contains(&format!("--pause={} ", row["pause"])));
        folders.insert(folder);
    }
    assert_eq!(folders.len(), 4);
}

#[test]
fn report_says_which_additions_and_which_help_were_on() {
    let desk = Desk::new();
    desk.succeed(
        "--protocols 'aodv Preset=spec HostHelp=false, flood ArpQueueLength=3 LinkFeedback=0, ns3-aodv, \
         aodv Preset=spec Salvage=true HostHelp=false LinkFeedback=true' --runs 1 --out out",
    );
    let report = desk.read("out/report.html");
    for expected in [
        "Preset=spec</dt><dd>Additions: none. Help: none.</dd>",
        // Without the MAC's reports, no frame is taken back.
        "<dd>Help: LearnLinkAddresses, signal strength, channel load.</dd>",
        "<dd>Additions: Salvage. Help: LinkFeedback, receipts.</dd>",
    ] {
        assert!(report.contains(expected), "{expected}");
    }
    assert_eq!(report.matches("Help: ").count(), 3);
}
