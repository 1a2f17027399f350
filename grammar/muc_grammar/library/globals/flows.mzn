% Flows in a network.

% Arc i runs from arcs[i, 1] to arcs[i, 2]. At each node, flow out less flow in is its balance.
predicate network_flow(array[int, int] of int: arcs, array[int] of int: balance, array[int] of var int: flow) =
  assert(index_set_1of2(arcs) = index_set(flow), "network_flow: each arc needs one flow") /\
  assert(forall(node in arcs)(node in index_set(balance)), "network_flow: each node needs a balance") /\
  forall(node in index_set(balance))(
    balance[node] = sum(i in index_set(flow))(flow[i] * ((arcs[i, 1] = node) - (arcs[i, 2] = node)))
  );

% A network flow whose total cost is the sum of each arc's flow times its weight.
predicate network_flow_cost(
  array[int, int] of int: arcs, array[int] of int: balance, array[int] of int: weight,
  array[int] of var int: flow, var int: total_cost
) = network_flow(arcs, balance, flow) /\ total_cost = muc_dot(weight, flow);
