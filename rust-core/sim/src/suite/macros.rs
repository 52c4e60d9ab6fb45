//! The one line with which a protocol joins the suite.

/// Declares a module with one test for each [`Property`](crate::Property) of a protocol.
///
/// After the module's name and the protocol's type come any of [`Suite`](crate::Suite)'s options,
/// written as calls. The further option `two_way_links_only()` leaves out the test that needs
/// flows to get past one-way links; the other tests still make such links. Two tests run only if asked
/// for: `holds_packets()` adds `no_packet_is_lost_while_there_is_a_path`, and `recovers_within(..)` adds
/// `flows_get_round_an_unreported_break`.
///
/// ```text
/// manet_sim::property_suite!(aodv, Aodv);
/// manet_sim::property_suite!(eager, Aodv, settings(&[("HelloInterval", "250ms")]), cases(32));
/// manet_sim::property_suite!(dsdv, Dsdv, two_way_links_only(), settling_time(secs(120)));
/// ```
#[macro_export]
macro_rules! property_suite {
    ($module:ident, $protocol:ty $(, $option:ident $arguments:tt)* $(,)?) => {
        $crate::property_suite!(@options $module, $protocol, [], [],
            [flows_get_past_one_way_links DeliversPastOneWayLinks], $($option $arguments)*);
    };
    (@options $module:ident, $protocol:ty, $calls:tt, $added:tt, $tests:tt,
        two_way_links_only() $($rest:tt)*) => {
        $crate::property_suite!(@options $module, $protocol, $calls, $added, [], $($rest)*);
    };
    (@options $module:ident, $protocol:ty, $calls:tt, [$($added:tt)*], $tests:tt,
        holds_packets() $($rest:tt)*) => {
        $crate::property_suite!(@options $module, $protocol, $calls,
            [$($added)* no_packet_is_lost_while_there_is_a_path LosesNoneWhileConnected],
            $tests, $($rest)*);
    };
    (@options $module:ident, $protocol:ty, [$($calls:tt)*], [$($added:tt)*], $tests:tt,
        recovers_within $arguments:tt $($rest:tt)*) => {
        $crate::property_suite!(@options $module, $protocol, [$($calls)* .recovers_within $arguments],
            [$($added)* flows_get_round_an_unreported_break RecoversFromUnreportedBreak],
            $tests, $($rest)*);
    };
    (@options $module:ident, $protocol:ty, [$($calls:tt)*], $added:tt, $tests:tt,
        $option:ident $arguments:tt $($rest:tt)*) => {
        $crate::property_suite!(@options $module, $protocol, [$($calls)* .$option $arguments],
            $added, $tests, $($rest)*);
    };
    (@options $module:ident, $protocol:ty, [$($calls:tt)*], [$($added:tt)*], [$($tests:tt)*],) => {
        mod $module {
            #[allow(unused_imports)]
            use super::*;

            fn suite() -> $crate::Suite {
                $crate::Suite::new($crate::manet_core::Descriptor::of::<$protocol>()) $($calls)*
            }

            $crate::property_suite!(@tests
                survives_forged_messages SurvivesForgeries
                answers_each_packet_once AnswersOnce
                keeps_its_contract_with_the_host KeepsContract
                state_stays_bounded StaysBounded
                same_seed_gives_same_trace Repeats
                routes_do_not_loop AvoidsLoops
                packets_arrive_once_settled DeliversOnceSettled
                recovers_from_congestion RecoversFromCongestion
                $($tests)*
                $($added)*
            );
        }
    };
    (@tests $($test:ident $property:ident)*) => {$(
        #[test]
        fn $test() {
            if let Err(error) = suite().check($crate::Property::$property) {
                panic!("{error}");
            }
        }
    )*};
}
