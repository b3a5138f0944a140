(* Each statement of Statement.v, proved under its own name in lower case. *)
Require Import Statement.
Require Omega W.

Theorem theorem1_omega : Theorem1_omega.
Proof. exact Omega.theorem1_omega. Qed.

Theorem theorem1_w : Theorem1_w.
Proof. exact W.theorem1_w. Qed.

Theorem theorem2 : Theorem2.
Proof. exact Omega.theorem2. Qed.
