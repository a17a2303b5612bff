% Assertions on the arguments of the constraints in pysolver.mzn. `name` is the constraint's.

test pysolver_check_lengths(string: name, string: one, int: m, string: other, int: n) =
  assert(
    m = n,
    name ++ ": " ++ one ++ " and " ++ other ++ " must have the same length, but have \(m) and \(n)"
  );

test pysolver_check_range(string: name, string: low, int: l, string: high, int: u) =
  assert(
    0 <= l /\ l <= u,
    name ++ ": 0 <= " ++ low ++ " <= " ++ high ++ " must hold, but they are \(l) and \(u)"
  );

test pysolver_check_within(string: name, string: what, array [int] of int: xs, set of int: range) =
  forall (x in xs where not (x in range)) (
    assert(false, name ++ ": " ++ what ++ " must be within \(range), but has \(x)")
  );

test pysolver_check_shape(
  string: name, string: what, array [int, int] of int: matrix, int: rows, int: columns
) =
  let {
    int: m = card(index_set_1of2(matrix));
    int: n = card(index_set_2of2(matrix));
  } in
    assert(
      if rows * columns = 0 then length(matrix) = 0 else m = rows /\ n = columns endif,
      name ++ ": " ++ what ++
      " must have \(rows) rows and \(columns) columns, but has \(m) and \(n)"
    );

test pysolver_check_cover(
  string: name, array [int] of int: cover,
  string: low, array [int] of int: lows, string: high, array [int] of int: highs
) =
  let {
    array [int] of int: sorted = sort(array1d(cover));
    array [int] of int: l = array1d(lows);
    array [int] of int: u = array1d(highs);
  } in
    forall (j in 2..length(cover) where sorted[j - 1] = sorted[j]) (
      assert(false, name ++ ": cover must be distinct, but repeats \(sorted[j])")
    ) /\
    if
      pysolver_check_lengths(name, "cover", length(cover), low, length(l)) /\
      pysolver_check_lengths(name, "cover", length(cover), high, length(u))
    then
      forall (j in index_set(l)) (pysolver_check_range(name, low, l[j], high, u[j]))
    endif;

test pysolver_check_cover(
  string: name, array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound
) =
  pysolver_check_cover(name, cover, "lbound", lbound, "ubound", ubound);

test pysolver_check_automaton(
  string: name, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F
) =
  assert(Q >= 1, name ++ ": Q must be at least 1, but is \(Q)") /\
  assert(S >= 1, name ++ ": S must be at least 1, but is \(S)") /\
  pysolver_check_shape(name, "d", d, Q, S) /\
  pysolver_check_within(name, "d", array1d(d), 0..Q) /\
  assert(q0 in 1..Q, name ++ ": q0 must be within 1..\(Q), but is \(q0)") /\
  assert(F subset 1..Q, name ++ ": F must be within 1..\(Q), but is \(F)");
