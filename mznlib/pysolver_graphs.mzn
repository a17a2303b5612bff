% The graph constraints. `first` is the number of the first node.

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
  forall (e in index_set(es) where es[e]) (ns[from[e]] /\ ns[to[e]]);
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
predicate pysolver_dsteiner_reif(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, array [int] of int: w, var int: total, var bool: b
);
predicate pysolver_dsteiner_imp(
  array [int] of int: from, array [int] of int: to, int: first, array [int] of var bool: ns,
  array [int] of var bool: es, var int: root, array [int] of int: w, var int: total, var int: b
) =
  pysolver_dsteiner_reif(from, to, first, ns, es, root, w, total, pysolver_truth(b));
