% Parts of a graph. Edge e runs from from[e] to to[e]; ns picks nodes, and es edges.
% A name that starts with d follows the edges' direction. N and E count the nodes and the edges.

% The edges that es picks join only nodes that ns picks.
predicate subgraph(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) = muc_is_graph(from, to, ns, es) /\ forall(e in index_set(es))(es[e] -> ns[from[e]] /\ ns[to[e]]);
predicate subgraph(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
  array[int] of var bool: es
) = muc_has_size(N, E, ns, es) /\ subgraph(from, to, ns, es);

% The root is in the subgraph, and its edges lead from there to each of its nodes.
predicate dreachable(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) =
  subgraph(from, to, ns, es) /\ ns[root] /\
  let {
    any: start = arrayXd(ns, [n = root | n in index_set(ns)]),
    any: reached = muc_spread(muc_edges_into(to, ns), from, es, start, true, length(ns) - 1)
  } in forall(n in index_set(ns))(ns[n] -> reached[n]);
predicate dreachable(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) = muc_has_size(N, E, ns, es) /\ dreachable(from, to, root, ns, es);

% The root is in the subgraph, and its edges join it to each of its nodes.
predicate reachable(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) = muc_is_graph(from, to, ns, es) /\ dreachable(from ++ to, to ++ from, root, ns, es ++ es);
predicate reachable(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) = muc_has_size(N, E, ns, es) /\ reachable(from, to, root, ns, es);

% The edges of the subgraph lead from one of its nodes to all the others.
predicate dconnected(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) =
  let {
    constraint muc_is_graph(from, to, ns, es),
    any: own = arrayXd(ns, [n | n in index_set(ns)]),
    any: least = muc_least_ancestors(muc_edges_into(to, ns), from, es, own, length(ns) - 1)
  } in
  % The least node that reaches all is its own least ancestor, and no node has a greater one.
  dreachable(from, to, max(n in index_set(ns))(if ns[n] then least[n] else min(own) endif), ns, es);

% The subgraph is in one piece, and is not empty.
predicate connected(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) = reachable(from, to, arg_max(ns), ns, es);

% The edges that es picks end at nodes that ns picks, and form no directed cycle.
predicate dag(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) =
  muc_is_graph(from, to, ns, es) /\ forall(e in index_set(es))(es[e] -> ns[to[e]]) /\
  not exists(muc_spread(muc_edges_into(to, ns), from, es, ns, false, length(ns)));

test muc_is_graph(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es) =
  muc_sizes("a graph", [length(from), length(to), length(es)]) /\
  assert(forall(n in from ++ to)(n in index_set(ns)), "a graph: an edge ends at a node that it does not have");

test muc_has_size(int: N, int: E, array[int] of var bool: ns, array[int] of var bool: es) =
  muc_sizes("a graph's nodes", [N, length(ns)]) /\ muc_sizes("a graph's edges", [E, length(es)]);

function array[int] of set of int: muc_edges_into(array[int] of int: to, array[int] of var bool: ns) =
  arrayXd(ns, [{e | e in index_set(to) where to[e] = n} | n in index_set(ns)]);

% Where marks are after they have moved along the edges so many times, or spread if they also stay.
function array[int] of var bool: muc_spread(
  array[int] of set of int: into, array[int] of int: from, array[int] of var bool: es,
  array[int] of var bool: marked, bool: stays, int: steps
) =
  if steps <= 0 then marked
  elseif steps = 1 then
    arrayXd(into, [stays /\ marked[n] \/ exists(e in into[n])(es[e] /\ marked[from[e]]) | n in index_set(into)])
  else
    muc_spread(into, from, es, muc_spread(into, from, es, marked, stays, steps div 2), stays, steps - steps div 2)
  endif;

function array[int] of var int: muc_least_ancestors(
  array[int] of set of int: into, array[int] of int: from, array[int] of var bool: es,
  array[int] of var int: least, int: steps
) =
  if steps <= 0 then least
  elseif steps = 1 then
    arrayXd(into, [
      min([least[n]] ++ [if es[e] then least[from[e]] else n endif | e in into[n]]) | n in index_set(into)
    ])
  else
    muc_least_ancestors(into, from, es, muc_least_ancestors(into, from, es, least, steps div 2), steps - steps div 2)
  endif;
