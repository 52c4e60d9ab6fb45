use proptest::prelude::*;

use super::*;

type Links = [(Addr, Addr, Cost)];

/// Network A of the proposal, with a digit for each node.
const NETWORK_A: [u32; 12] = [12, 13, 14, 24, 25, 45, 34, 37, 47, 38, 78, 89];

fn network_a() -> Vec<(Addr, Addr, Cost)> {
    NETWORK_A.map(|pair| (Addr(pair / 10), Addr(pair % 10), 1)).into()
}

fn digits(routes: &[Vec<Addr>]) -> Vec<u32> {
    routes.iter().map(|route| route.iter().fold(0, |number, node| 10 * number + node.0)).collect()
}

fn link_cost(links: &Links, a: Addr, b: Addr) -> Option<Cost> {
    links.iter().find(|link| [(a, b), (b, a)].contains(&(link.0, link.1))).map(|link| link.2)
}

/// Every route from the end of `so_far`, without its first node, by trying everything.
fn all_routes(links: &Links, so_far: &[Addr], destination: Addr) -> Vec<Vec<Addr>> {
    let end = so_far[so_far.len() - 1];
    if end == destination {
        return vec![so_far[1..].to_vec()];
    }
    let onward = (0..10)
        .map(Addr)
        .filter(|next| !so_far.contains(next) && link_cost(links, end, *next).is_some());
    onward.flat_map(|next| all_routes(links, &[so_far, &[next]].concat(), destination)).collect()
}

/// The definition, with no cleverness.
struct Oracle<'a> {
    links: &'a Links,
    source: Addr,
    destination: Addr,
    routes: Vec<Vec<Addr>>,
}

impl Oracle<'_> {
    fn cost(&self, route: &[Addr]) -> Cost {
        let starts = std::iter::once(&self.source).chain(route);
        starts.zip(route).map(|(a, b)| link_cost(self.links, *a, *b).unwrap()).sum()
    }

    fn are_disjoint(&self, a: &[Addr], b: &[Addr]) -> bool {
        let adjacent = |a, b| link_cost(self.links, a, b).is_some();
        a.iter().filter(|node| b.contains(node)).all(|&node| {
            node == self.destination
                || adjacent(node, self.destination) && !adjacent(node, self.source)
        })
    }

    fn holds_a_cheapest(&self, set: &[Vec<Addr>]) -> bool {
        let least = |routes: &[Vec<Addr>]| routes.iter().map(|route| self.cost(route)).min();
        least(set) == least(&self.routes)
    }

    fn rank(&self, set: &[Vec<Addr>]) -> (usize, i64) {
        (set.len(), -set.iter().map(|route| i64::from(self.cost(route))).sum::<i64>())
    }

    /// The rank of the best set made of `chosen` and any of the routes from `first` on.
    fn best(&self, chosen: &[Vec<Addr>], first: usize, limit: usize) -> (usize, i64) {
        let own = if self.holds_a_cheapest(chosen) { self.rank(chosen) } else { (0, 0) };
        let fitting = (first..self.routes.len()).filter(|&index| {
            chosen.len() < limit
                && chosen.iter().all(|route| self.are_disjoint(route, &self.routes[index]))
        });
        let larger =
            fitting.map(|i| self.best(&[chosen, &self.routes[i..=i]].concat(), i + 1, limit));
        larger.fold(own, Ord::max)
    }
}

#[test]
fn network_a_has_the_fifteen_routes_of_the_proposal() {
    let graph = Graph::new(&network_a());
    let routes =
        graph.routes_by_cost(graph.vertex(Addr(1)).unwrap(), graph.vertex(Addr(9)).unwrap());
    assert_eq!(routes.count(), 15);
    assert_eq!(all_routes(&network_a(), &[Addr(1)], Addr(9)).len(), 15);
}

#[test]
fn routes_may_share_a_neighbour_of_the_destination() {
    let routes = Routes::between(&Graph::new(&network_a()), Addr(1), Addr(9), 8);
    assert_eq!(digits(&routes.optimum), [389, 4789]);
    assert_eq!(digits(&routes.spare), [3789, 4389]);
}

#[test]
fn shortest_route_that_would_block_the_others_is_left_out() {
    let routes = Routes::between(&Graph::new(&network_a()), Addr(5), Addr(9), 8);
    assert_eq!(digits(&routes.optimum), [4789, 21389]);
    assert_eq!((digits(&routes.spare)[0], routes.spare[1].len()), (4389, 5));
}

#[test]
fn only_shortest_route_is_kept_even_where_two_longer_ones_would_fit() {
    let links = [1, 12, 23, 39, 4, 45, 52, 16, 67, 78, 89].map(|p| (Addr(p / 10), Addr(p % 10), 1));
    let routes = Routes::between(&Graph::new(&links), Addr(0), Addr(9), 8);
    assert_eq!(digits(&routes.optimum), [1239]);
}

/// At most `limit` optimum routes from 0 to 1. A link is two digits and a cost.
fn best(limit: usize, links: &[(u32, Cost)]) -> Vec<u32> {
    let links = Vec::from_iter(links.iter().map(|&(p, cost)| (Addr(p / 10), Addr(p % 10), cost)));
    digits(&Routes::between(&Graph::new(&links), Addr(0), Addr(1), limit).optimum)
}

/// The cheapest pair is 0-5-3 and 0-2-6, which the cheapest route 0-2-3 blocks.
const TRAP: [(u32, Cost); 7] = [(2, 1), (23, 1), (81, 1), (5, 2), (53, 1), (26, 2), (61, 3)];

#[test]
fn set_around_the_cheapest_route_keeps_to_the_limit() {
    let more = [(38, 2), (7, 4), (71, 5), (9, 5), (91, 5)];
    assert_eq!(best(2, &[&TRAP[..], &more].concat()), [2381, 71]);
}

#[test]
fn cheaper_route_wins_although_the_search_meets_it_later() {
    assert_eq!(best(1, &[(2, 28), (21, 10), (3, 10), (31, 13), (23, 28)]), [31]);
}

#[test]
fn of_equally_cheap_routes_the_one_with_the_best_company_is_taken() {
    for (shared, expected) in [(4, [23981, 7481]), (9, [23481, 7981])] {
        let more = [(34, 1), (48, 1), (39, 1), (98, 1), (7, 3), (70 + shared, 4)];
        assert_eq!(best(2, &[&TRAP[..], &more].concat()), expected);
    }
}

#[test]
fn there_is_no_route_to_oneself_or_to_a_stranger() {
    let graph = Graph::new(&network_a());
    for destination in [Addr(1), Addr(6)] {
        assert_eq!(Routes::between(&graph, Addr(1), destination, 8), Routes::default());
        assert_eq!(adjacency(&network_a()).cheapest(Addr(1), destination, &[]), None);
    }
}

fn adjacency(links: &[(Addr, Addr, Cost)]) -> Adjacency {
    let mut adjacency = Adjacency::with_capacity(0);
    links.iter().for_each(|&(a, b, cost)| adjacency.add(a, b, cost));
    adjacency
}

#[test]
fn link_that_is_given_twice_has_the_higher_cost() {
    let graph = adjacency(&[(Addr(1), Addr(2), 3), (Addr(2), Addr(1), 5), (Addr(1), Addr(2), 4)]);
    assert_eq!(graph.links(), [(Addr(1), Addr(2), 5)]);
    assert_eq!(graph.route_cost(Addr(2), &[Addr(1), Addr(2)]), Some(10));
}

fn graphs() -> impl Strategy<Value = Vec<(Addr, Addr, Cost)>> {
    (3..=9u32, 1..=3u32).prop_flat_map(|(nodes, dearest)| {
        let pairs =
            (0..nodes).flat_map(|a| (0..a).map(move |b| (Addr(a), Addr(b)))).collect::<Vec<_>>();
        let sizes = nodes as usize - 1..=pairs.len().min(16);
        let costs = proptest::collection::vec(1..=dearest, 16);
        (proptest::sample::subsequence(pairs, sizes), costs).prop_map(|(pairs, costs)| {
            pairs.into_iter().zip(costs).map(|((a, b), cost)| (a, b, cost)).collect()
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(10_000)
    })]

    /// The addresses are spread, so that they meet in the hash table.
    #[test]
    fn cheapest_route_is_the_lowest_of_those_of_exhaustive_search(links in graphs(), avoided in 0..12u32) {
        let (source, destination, avoided) = (Addr(0), Addr(1), Addr(avoided));
        let mut routes = all_routes(&links, &[source], destination);
        routes.retain(|route| !route.contains(&avoided));
        let oracle = Oracle { links: &links, source, destination, routes };
        let expected = oracle.routes.iter().min_by_key(|route| (oracle.cost(route), *route));

        let spread = |node: &Addr| Addr(8 * node.0);
        let links = Vec::from_iter(links.iter().map(|(a, b, cost)| (spread(a), spread(b), *cost)));
        let found = adjacency(&links).cheapest(source, spread(&destination), &[spread(&avoided)]);
        prop_assert_eq!(found, expected.map(|route| route.iter().map(spread).collect()));
    }

    #[test]
    fn tables_equal_those_of_exhaustive_search(links in graphs(), limit in prop_oneof![Just(9), 1..4usize]) {
        let (source, destination) = (Addr(0), Addr(1));
        let routes = all_routes(&links, &[source], destination);
        let oracle = Oracle { links: &links, source, destination, routes };
        let Routes { optimum, spare } = Routes::between(&Graph::new(&links), source, destination, limit);

        let most = if link_cost(&links, source, destination).is_some() { 1 } else { limit };
        prop_assert_eq!(oracle.rank(&optimum), oracle.best(&[], 0, most));
        prop_assert!(oracle.holds_a_cheapest(&optimum));
        for (index, route) in optimum.iter().enumerate() {
            prop_assert!(oracle.routes.contains(route));
            prop_assert!(optimum[..index].iter().all(|other| oracle.are_disjoint(route, other)));
        }

        let rest: Vec<_> = oracle.routes.iter().filter(|route| !optimum.contains(route)).collect();
        let mut costs: Vec<_> = rest.iter().map(|route| oracle.cost(route)).collect();
        costs.sort_unstable();
        costs.truncate(2);
        prop_assert_eq!(spare.iter().map(|route| oracle.cost(route)).collect::<Vec<_>>(), costs);
        prop_assert!(spare.iter().all(|route| rest.contains(&route)));
        prop_assert!(spare.len() < 2 || spare[0] != spare[1]);
    }
}
