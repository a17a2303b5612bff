% The graph constraints. `first` is the number of the first node.

include "pysolver_fixed_graphs.mzn";

function int: pysolver_first_node(array [int] of var bool: ns) =
  if length(ns) = 0 then 1 else min(index_set(ns)) endif;

predicate pysolver_subgraph(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es
);
test pysolver_subgraph(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es
) =
  array2set(pysolver_chosen(from, es) ++ pysolver_chosen(to, es)) subset
    pysolver_chosen_nodes(first, ns);
predicate pysolver_subgraph_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
);
predicate pysolver_subgraph_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: b
) =
  pysolver_subgraph_reif(from, to, first, ns, es, pysolver_truth(b));

predicate pysolver_connected(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es
);
test pysolver_connected(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es
) =
  exists (root in pysolver_chosen_nodes(first, ns)) (
    pysolver_reachable(from, to, first, ns, es, root)
  );
predicate pysolver_connected_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
);
predicate pysolver_connected_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: b
) =
  pysolver_connected_reif(from, to, first, ns, es, pysolver_truth(b));

predicate pysolver_dconnected(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es
);
test pysolver_dconnected(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es
) =
  exists (root in pysolver_chosen_nodes(first, ns)) (
    pysolver_dreachable(from, to, first, ns, es, root)
  );
predicate pysolver_dconnected_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
);
predicate pysolver_dconnected_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: b
) =
  pysolver_dconnected_reif(from, to, first, ns, es, pysolver_truth(b));

predicate pysolver_dag(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es
);
test pysolver_dag(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es
) =
  let {
    array [int] of int: tails = pysolver_chosen(from, es);
    array [int] of int: heads = pysolver_chosen(to, es);
  } in
    array2set(heads) subset pysolver_chosen_nodes(first, ns) /\
    not exists (e in index_set(tails)) (tails[e] in pysolver_reached(tails, heads, {heads[e]}));
predicate pysolver_dag_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
);
predicate pysolver_dag_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: b
) =
  pysolver_dag_reif(from, to, first, ns, es, pysolver_truth(b));

predicate pysolver_reachable(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root
);
test pysolver_reachable(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es, int: root
) =
  pysolver_is_reachable(
    pysolver_chosen_nodes(first, ns), pysolver_chosen(from, es), pysolver_chosen(to, es), root
  );
predicate pysolver_reachable_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, var bool: b
);
predicate pysolver_reachable_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, var int: b
) =
  pysolver_reachable_reif(from, to, first, ns, es, root, pysolver_truth(b));

predicate pysolver_dreachable(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root
);
test pysolver_dreachable(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es, int: root
) =
  pysolver_is_dreachable(
    pysolver_chosen_nodes(first, ns), pysolver_chosen(from, es), pysolver_chosen(to, es), root
  );
predicate pysolver_dreachable_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, var bool: b
);
predicate pysolver_dreachable_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, var int: b
) =
  pysolver_dreachable_reif(from, to, first, ns, es, root, pysolver_truth(b));

predicate pysolver_tree(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root
);
test pysolver_tree(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es, int: root
) =
  sum(es) + 1 = sum(ns) /\
  pysolver_reachable(from, to, first, ns, es, root);
predicate pysolver_tree_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, var bool: b
);
predicate pysolver_tree_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, var int: b
) =
  pysolver_tree_reif(from, to, first, ns, es, root, pysolver_truth(b));

predicate pysolver_dtree(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root
);
test pysolver_dtree(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es, int: root
) =
  sum(es) + 1 = sum(ns) /\
  pysolver_dreachable(from, to, first, ns, es, root);
predicate pysolver_dtree_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, var bool: b
);
predicate pysolver_dtree_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, var int: b
) =
  pysolver_dtree_reif(from, to, first, ns, es, root, pysolver_truth(b));

predicate pysolver_path(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink
);
test pysolver_path(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es, int: source, int: sink
) =
  pysolver_tree(from, to, first, ns, es, source) /\
  pysolver_has_degree(
    pysolver_chosen_nodes(first, ns),
    pysolver_chosen(from, es) ++ pysolver_chosen(to, es) ++ [source, sink],
    2
  );
predicate pysolver_path_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink, var bool: b
);
predicate pysolver_path_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink, var int: b
) =
  pysolver_path_reif(from, to, first, ns, es, source, sink, pysolver_truth(b));

predicate pysolver_dpath(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink
);
test pysolver_dpath(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es, int: source, int: sink
) =
  pysolver_dtree(from, to, first, ns, es, source) /\
  pysolver_has_degree(pysolver_chosen_nodes(first, ns), pysolver_chosen(from, es) ++ [sink], 1);
predicate pysolver_dpath_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink, var bool: b
);
predicate pysolver_dpath_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink, var int: b
) =
  pysolver_dpath_reif(from, to, first, ns, es, source, sink, pysolver_truth(b));

predicate pysolver_bounded_path(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink, array [int] of int: w, var int: total
);
test pysolver_bounded_path(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es, int: source, int: sink, array [int] of int: w, int: total
) =
  total = sum(pysolver_chosen(w, es)) /\
  pysolver_path(from, to, first, ns, es, source, sink);
predicate pysolver_bounded_path_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink, array [int] of int: w,
  var int: total, var bool: b
);
predicate pysolver_bounded_path_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink, array [int] of int: w,
  var int: total, var int: b
) =
  pysolver_bounded_path_reif(from, to, first, ns, es, source, sink, w, total, pysolver_truth(b));

predicate pysolver_bounded_dpath(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink, array [int] of int: w, var int: total
);
test pysolver_bounded_dpath(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es, int: source, int: sink, array [int] of int: w, int: total
) =
  total = sum(pysolver_chosen(w, es)) /\
  pysolver_dpath(from, to, first, ns, es, source, sink);
predicate pysolver_bounded_dpath_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink, array [int] of int: w,
  var int: total, var bool: b
);
predicate pysolver_bounded_dpath_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: source, var int: sink, array [int] of int: w,
  var int: total, var int: b
) =
  pysolver_bounded_dpath_reif(from, to, first, ns, es, source, sink, w, total, pysolver_truth(b));

predicate pysolver_steiner(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, array [int] of int: w, var int: total
);
test pysolver_steiner(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es, array [int] of int: w, int: total
) =
  total = sum(pysolver_chosen(w, es)) /\
  sum(es) + 1 = sum(ns) /\
  pysolver_connected(from, to, first, ns, es);
predicate pysolver_steiner_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, array [int] of int: w, var int: total, var bool: b
);
predicate pysolver_steiner_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, array [int] of int: w, var int: total, var int: b
) =
  pysolver_steiner_reif(from, to, first, ns, es, w, total, pysolver_truth(b));

predicate pysolver_dsteiner(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, array [int] of int: w, var int: total
);
test pysolver_dsteiner(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of bool: ns,
  array [int] of bool: es, int: root, array [int] of int: w, int: total
) =
  total = sum(pysolver_chosen(w, es)) /\
  pysolver_dtree(from, to, first, ns, es, root);
predicate pysolver_dsteiner_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, array [int] of int: w, var int: total, var bool: b
);
predicate pysolver_dsteiner_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, array [int] of int: w, var int: total, var int: b
) =
  pysolver_dsteiner_reif(from, to, first, ns, es, root, w, total, pysolver_truth(b));
