% Each pupil and each tutor comes in one slot that suits them, and any tutor can teach any pupil.
% Some pairs of pupils cannot come together. Minimise the pupils who have no tutor.
include "pysolver.mzn";

int: slots;
array [int] of set of 1..slots: suits_pupil;
set of int: Person = index_set(suits_pupil);
array [Person] of set of 1..slots: suits_tutor;
array [int, 1..2] of Person: apart;
bool: native;

array [Person] of var 1..slots: pupil;
array [Person] of var 1..slots: tutor;
var 0..card(Person): cost;

constraint forall (p in Person) (pupil[p] in suits_pupil[p] /\ tutor[p] in suits_tutor[p]);
constraint forall (k in index_set_1of2(apart)) (pupil[apart[k, 1]] != pupil[apart[k, 2]]);
constraint
  if native then soft_same(pupil, tutor, cost)
  else soft_same_decomposition(pupil, tutor, cost)
  endif;

solve minimize cost;
