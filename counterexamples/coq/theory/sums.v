Lemma sum_nil {A} (g : A -> R) : sum [] g = 0.
Proof. reflexivity. Qed.

Lemma sum_cons {A} (a : A) l g : sum (a :: l) g = g a + sum l g.
Proof. reflexivity. Qed.

Ltac by_terms l := induction l; rewrite ?sum_nil, ?sum_cons.

Lemma sum_le {A} (l : list A) g k : (forall a, In a l -> g a <= k a) -> sum l g <= sum l k.
Proof. by_terms l; intro H; [lra | apply Rplus_le_compat; auto with datatypes]. Qed.

Lemma sum_eq {A} (l : list A) g k : (forall a, In a l -> g a = k a) -> sum l g = sum l k.
Proof. intro H. apply Rle_antisym; apply sum_le; intros a I%H; lra. Qed.

Lemma sum_zero {A} (l : list A) g : (forall a, In a l -> g a = 0) -> sum l g = 0.
Proof. by_terms l; intro H; [easy | rewrite H, IHl; auto with datatypes; lra]. Qed.

Lemma sum_not_negative {A} (l : list A) g : (forall a, 0 <= g a) -> 0 <= sum l g.
Proof. intro G. by_terms l; [lra | now apply Rplus_le_le_0_compat]. Qed.

Lemma sum_whole {A} (l : list A) g : (forall a, exists z, g a = IZR z) -> exists z, sum l g = IZR z.
Proof.
  intro W. by_terms l; [now exists 0%Z|]. destruct IHl as [z ->], (W a) as [w ->]. eexists.
  symmetry. apply plus_IZR.
Qed.

Lemma sum_plus {A} (l : list A) g k : sum l (fun a => g a + k a) = sum l g + sum l k.
Proof. by_terms l; lra. Qed.

Lemma sum_minus {A} (l : list A) g k : sum l (fun a => g a - k a) = sum l g - sum l k.
Proof. by_terms l; lra. Qed.

Lemma sum_times {A} (l : list A) c g : sum l (fun a => c * g a) = c * sum l g.
Proof. by_terms l; [|rewrite IHl]; ring. Qed.

Lemma sum_map {A B} (m : A -> B) l g : sum (map m l) g = sum l (fun a => g (m a)).
Proof. induction l; cbn [map]; rewrite ?sum_cons; [easy | lra]. Qed.

Lemma sum_swap {A B} (l : list A) (m : list B) g :
  sum l (fun a => sum m (g a)) = sum m (fun b => sum l (fun a => g a b)).
Proof. by_terms l; [symmetry; now apply sum_zero | now rewrite IHl, <- sum_plus]. Qed.

Lemma sum_lt {A} (l : list A) g k b :
  (forall a, In a l -> g a <= k a) -> In b l -> g b < k b -> sum l g < sum l k.
Proof.
  by_terms l; intros H []; subst; intro L.
  - apply Rplus_lt_le_compat; auto using sum_le with datatypes.
  - apply Rplus_le_lt_compat; auto with datatypes.
Qed.

Lemma sum_lt_somewhere {A} (l : list A) g k : sum l g < sum l k -> exists a, In a l /\ g a < k a.
Proof.
  by_terms l; intro H; [lra|]. destruct (Rlt_le_dec (g a) (k a)); [exists a; auto with datatypes|].
  destruct IHl as (b & I & L); [lra | exists b; auto with datatypes].
Qed.

Lemma sum_one {A} (l : list A) g b :
  NoDup l -> In b l -> (forall a, In a l -> a <> b -> g a = 0) -> sum l g = g b.
Proof.
  induction 1 as [|a l N D IH]; [easy|]. rewrite sum_cons. intros [-> | I] Z.
  - rewrite sum_zero; [lra|]. intros c C. apply Z; [now right | congruence].
  - rewrite (Z a), IH; auto with datatypes; [lra | congruence].
Qed.

Lemma NoDup_injected {A B} (s : A -> B) l :
  (forall a b, s a = s b -> a = b) -> NoDup l -> NoDup (map s l).
Proof.
  intro I. induction 1; constructor; [|easy]. now intros (a & ->%I & L)%in_map_iff.
Qed.

Lemma sum_permuted {A} (l m : list A) g : Permutation l m -> sum l g = sum m g.
Proof. induction 1; rewrite ?sum_cons; lra. Qed.

Lemma sum_bijection {A} (l : list A) s g :
  NoDup l -> (forall a, In a l) -> bijection s -> sum l (fun a => g (s a)) = sum l g.
Proof.
  intros D I (s' & E & E'). rewrite <- (sum_map s l g). apply sum_permuted.
  apply NoDup_Permutation; [apply NoDup_injected; [congruence | easy] | easy | intro a].
  split; [easy | intros _]. rewrite <- (E a). now apply in_map.
Qed.

Definition sumQ {A} (l : list A) (g : A -> Q) : Q := fold_right (fun a s => Qred (g a + s)) 0%Q l.

Lemma Q2R_sum {A} (l : list A) g : Q2R (sumQ l g) = sum l (fun a => Q2R (g a)).
Proof.
  by_terms l; [exact Q2R_zero|]. rewrite <- IHl, <- Q2R_plus. exact (Q2R_red (g a + sumQ l g)).
Qed.

Lemma top_plus r x y h : top r (fun k => x k + y k) h = top r x h + top r y h.
Proof. unfold top. rewrite <- sum_plus. apply sum_eq. intros k _. destruct (r k h); lra. Qed.

Lemma top_times r c x h : top r (fun k => c * x k) h = c * top r x h.
Proof. unfold top. rewrite <- sum_times. apply sum_eq. intros k _. destruct (r k h); lra. Qed.

Lemma better_lexicographically r x y :
  weak_order r -> better r x y -> lexicographically_better r x y.
Proof.
  intros W (L & k & K).
  destruct (best_of r (fun h => top r y h < top r x h) W) as [N | (h & H & B)];
    [intro; lra | now destruct (N k) |].
  exists h. split; [easy|]. intros j J. destruct (L j) as [G%B | E]; [congruence | easy].
Qed.
