Lemma amount_zero : amount 0.
Proof. rewrite <- Q2R_zero. now apply is_amount_true. Qed.

Lemma amount_one : amount 1.
Proof. rewrite <- (Q2R_Z 1). now apply is_amount_true. Qed.

Lemma amount_plus a b : amount a -> amount b -> amount (a + b).
Proof.
  intros A B. rewrite <- (Rmult_1_r b). apply amount_shifted; [easy.. |].
  apply amount_not_negative in A, B. lra.
Qed.

Lemma amount_minus a b : amount a -> amount b -> b <= a -> amount (a - b).
Proof.
  intros A B L. replace (a - b) with (a + b * -1) by ring. apply amount_shifted; [easy.. | lra].
Qed.

Lemma amount_if (c : bool) a : amount a -> amount (if c then a else 0).
Proof. destruct c; auto using amount_zero. Qed.

Lemma amount_sum {A} (l : list A) g : (forall a, amount (g a)) -> amount (sum l g).
Proof. intro G. by_terms l; auto using amount_zero, amount_plus. Qed.

Lemma amount_endowment i h : amount (endowment i h).
Proof. apply is_amount_true. revert i h. apply each_cell_true. now vm_compute. Qed.

(* What a bundle has of a set of houses. *)
Definition portion (U : house -> bool) (x : bundle) := sum houses (fun h => if U h then x h else 0).
Definition only (h : house) (e : R) : bundle := fun k => if same_house k h then e else 0.

Lemma amount_portion U x : (forall h, amount (x h)) -> amount (portion U x).
Proof. intro A. apply amount_sum. intro h. now apply amount_if. Qed.

Lemma portion_plus U x y : portion U (fun h => x h + y h) = portion U x + portion U y.
Proof. unfold portion. rewrite <- sum_plus. apply sum_eq. intros h _. destruct (U h); lra. Qed.

Lemma portion_minus U x y : portion U (fun h => x h - y h) = portion U x - portion U y.
Proof. unfold portion. rewrite <- sum_minus. apply sum_eq. intros h _. destruct (U h); lra. Qed.

Lemma portion_only U h e : portion U (only h e) = if U h then e else 0.
Proof.
  unfold portion, only. rewrite (sum_one _ _ h houses_once (in_houses h)).
  - now destruct (same_house_spec h h).
  - intros k _ K. now destruct (same_house_spec k h), (U k).
Qed.

Lemma portion_single h x : portion (fun k => same_house k h) x = x h.
Proof.
  unfold portion. rewrite (sum_one _ _ h houses_once (in_houses h)).
  - now destruct (same_house_spec h h).
  - intros k _ K. now destruct (same_house_spec k h).
Qed.

Lemma sum_member S g (c : agent -> R) :
  NoDup S -> In g S -> sum S (fun i => if same_agent i g then c i else 0) = c g.
Proof.
  intros D G. rewrite (sum_one _ _ g D G); [now destruct (same_agent_spec g g)|].
  intros i _ I. now destruct (same_agent_spec i g).
Qed.

(* All sets of houses, in lexicographic order. *)
Fixpoint subsets (l : list house) : list (house -> bool) :=
  match l with
  | [] => [fun _ => false]
  | h :: rest =>
    flat_map (fun b => map (fun U k => if same_house k h then b else U k) (subsets rest))
             [false; true]
  end.

Lemma in_subsets U : In U (subsets houses).
Proof.
  assert (L : forall l, exists V, In V (subsets l) /\ forall h, In h l -> V h = U h).
  { induction l as [|a l (V & I & E)]; [exists (fun _ => false); cbn; tauto|].
    exists (fun k => if same_house k a then U a else V k). split.
    - cbn [subsets]. apply in_flat_map. exists (U a). split; [destruct (U a); cbn; auto|].
      apply in_map_iff. eauto.
    - intros h H. destruct (same_house_spec h a) as [-> | N]; [easy|]. apply E.
      destruct H; congruence. }
  destruct (L houses) as (V & I & E). replace U with V; [easy|]. extensionality h.
  apply E, in_houses.
Qed.

(* One demand, for q of the houses in l, can be met within a submodular slack. *)
Lemma serve l : forall (slack : (house -> bool) -> R) q, (forall U, amount (slack U)) -> amount q ->
  (forall U V, slack (fun h => U h || V h) + slack (fun h => U h && V h) <= slack U + slack V) ->
  slack (fun _ => false) <= 0 ->
  (forall U, (forall h, In h l -> U h = true) -> q <= slack U) ->
  exists z, (forall h, amount (z h)) /\ (forall U, portion U z <= slack U) /\
            forall U, (forall h, In h l -> U h = true) -> q <= portion U z.
Proof.
  induction l as [|a l IH]; intros slack q A Aq Sub Empty Enough;
    pose proof (fun U => amount_not_negative _ (A U)) as Pos.
  - exists (fun _ => 0). assert (Z : forall U, portion U (fun _ => 0) = 0).
    { intro U. apply sum_zero. intros h _. now destruct (U h). }
    split; [intro; apply amount_zero|]. split; intro U; rewrite Z; [easy|].
    intros _. now rewrite <- (Rle_antisym _ _ Empty (Pos _)); apply Enough.
  - destruct (least slack (filter (fun U => U a) (subsets houses)) q) as (t & Tq & Least & E).
    assert (At : amount t) by now destruct E as [-> | (V & _ & ->)].
    pose proof (amount_not_negative _ At) as Pt.
    destruct (IH (fun U => slack U - if U a then t else 0) (q - t)) as (z & Az & Within & Met).
    + intro U. apply amount_minus; [easy | now apply amount_if |].
      destruct (U a) eqn:Ua; [apply Least, filter_In; auto using in_subsets | easy].
    + now apply amount_minus.
    + intros U V. specialize (Sub U V). destruct (U a), (V a); cbn [orb andb]; lra.
    + lra.
    + intros U L. destruct (U a) eqn:Ua.
      * enough (q <= slack U) by lra. apply Enough. intros h [<- | H]; auto.
      * destruct E as [-> | (V & [_ Va]%filter_In & ->)]; [specialize (Pos U); lra|].
        assert (q <= slack (fun h => U h || V h)).
        { apply Enough. intros h [<- | ->%L]; [now rewrite Va, orb_true_r | easy]. }
        specialize (Sub U V). specialize (Pos (fun h => U h && V h)). lra.
    + exists (fun h => z h + only a t h). split; [intro; now apply amount_plus, amount_if|].
      split; intro U; rewrite portion_plus, portion_only; [specialize (Within U); lra|].
      intro L. rewrite (L a) by now left. enough (q - t <= portion U z) by lra. auto with datatypes.
Qed.

(* All houses that are at least as good as h lie in U. *)
Definition inside (r : ranking) (U : house -> bool) (h : house) :=
  each_house (fun k => implb (r k h) (U k)).

Lemma inside_iff r U h : inside r U h = true <-> forall k, r k h = true -> U k = true.
Proof.
  split; [intros I k K; generalize (each_house_true _ I k); now rewrite K|].
  intro I. apply forallb_forall. intros k _. specialize (I k). destruct (r k h); cbn; auto.
Qed.

(* Hall's theorem. Each cell (i, h) of D asks for [x i h] of the houses that are as good as h. *)
Lemma hall_for_cells (P : profile) (x : allocation) S g (D : list (agent * house)) :
  NoDup S -> In g S -> (forall i, weak_order (P i)) -> (forall i h, amount (x i h)) ->
  (forall c, In c D -> In (fst c) S) -> forall s : bundle, (forall h, amount (s h)) ->
  (forall U, sum D (fun '(i, h) => if inside (P i) U h then x i h else 0) <= portion U s) ->
  exists y : allocation, (forall i h, amount (y i h)) /\ (forall h, sum S (fun i => y i h) = s h) /\
    forall j k, sum D (fun '(i, h) => if same_agent i j && P i h k then x i h else 0) <=
                top (P j) (y j) k.
Proof.
  intros Once G W Ax. induction D as [|[i h] D IH]; intros Members s As Hall.
  - exists (fun i h => if same_agent i g then s h else 0). split; [intros; now apply amount_if|].
    split; [intro h; exact (sum_member S g (fun _ => s h) Once G)|]. intros j k.
    apply amount_not_negative, (amount_portion (fun a => P j a k)). intro. now apply amount_if.
  - set (asked := fun U => sum D (fun '(i, h) => if inside (P i) U h then x i h else 0)).
    assert (Aa : forall U, amount (asked U))
      by (intro; apply amount_sum; intros []; now apply amount_if).
    pose proof (fun U => amount_not_negative _ (Aa U)) as Pa.
    change (forall U, (if inside (P i) U h then x i h else 0) + asked U <= portion U s) in Hall.
    destruct (serve (filter (fun k => P i k h) houses) (fun U => portion U s - asked U) (x i h))
      as (z & Az & Within & Met); [| easy | | | |].
    + intro U. apply amount_minus; [now apply amount_portion | easy |]. specialize (Hall U).
      pose proof (amount_not_negative _ (amount_if (inside (P i) U h) _ (Ax i h))). lra.
    + intros U V.
      assert (portion (fun h => U h || V h) s + portion (fun h => U h && V h) s =
              portion U s + portion V s).
      { unfold portion. rewrite <- !sum_plus. apply sum_eq. intros k _.
        destruct (U k), (V k); cbn; lra. }
      enough (asked U + asked V <=
              asked (fun h => U h || V h) + asked (fun h => U h && V h)) by lra.
      unfold asked. rewrite <- !sum_plus. apply sum_le. intros [j k] _.
      pose proof (amount_not_negative _ (Ax j k)).
      assert (O : inside (P j) U k || inside (P j) V k = true ->
        inside (P j) (fun h => U h || V h) k = true).
      { rewrite orb_true_iff, !inside_iff. intros [I | I] a ->%I; auto using orb_true_r. }
      assert (B : inside (P j) U k && inside (P j) V k = true ->
        inside (P j) (fun h => U h && V h) k = true).
      { rewrite andb_true_iff, !inside_iff. intros [I J] a K. now rewrite I, J. }
      destruct (inside (P j) U k), (inside (P j) V k); rewrite ?O, ?B by easy;
        repeat destruct (inside _ _ _); lra.
    + unfold portion. rewrite sum_zero by easy. specialize (Pa (fun _ => false)). lra.
    + intros U L. specialize (Hall U). rewrite (proj2 (inside_iff _ _ _)) in Hall; [lra|].
      intros k K. apply L, filter_In. auto using in_houses.
    + destruct (IH (fun c C => Members c (or_intror C)) (fun k => s k - z k))
        as (y & Ay & Sums & Gets).
      * intro k. apply amount_minus; [easy.. |]. specialize (Within (fun a => same_house a k)).
        rewrite !portion_single in Within. specialize (Pa (fun a => same_house a k)). lra.
      * intro U. rewrite portion_minus. specialize (Within U). unfold asked in Within. lra.
      * exists (fun j k => y j k + if same_agent j i then z k else 0).
        split; [intros; now apply amount_plus, amount_if|]. split.
        -- intro k. rewrite sum_plus, Sums, (sum_member S i (fun _ => z k)); [lra | easy |].
           apply (Members (i, h)). now left.
        -- intros j k. rewrite sum_cons, top_plus, (Rplus_comm (top _ _ _)).
           apply Rplus_le_compat; [|apply Gets]. destruct (same_agent i j && P i h k) eqn:C.
           ++ apply andb_prop in C as [<-%(reflect_iff _ _ (same_agent_spec _ _)) K].
              destruct (same_agent_spec i i); [|easy]. apply (Met (fun a => P i a k)).
              intros a [_ I]%filter_In. exact (proj2 (W i) _ _ _ I K).
           ++ apply amount_not_negative, (amount_portion (fun a => P j a k)). intro.
              now apply amount_if.
Qed.

(* What the members own, and what they need of U to be as well off as at x. *)
Definition pool (S : list agent) : bundle := fun h => sum S (fun i => endowment i h).
Definition needs (P : profile) (S : list agent) (x : allocation) (U : house -> bool) :=
  sum S (fun i => portion (inside (P i) U) (x i)).

Lemma sum_prod {A B} (l : list A) (m : list B) g :
  sum (list_prod l m) g = sum l (fun a => sum m (fun b => g (a, b))).
Proof.
  assert (E : forall u v, sum (u ++ v) g = sum u g + sum v g).
  { intros u v. induction u; cbn [app]; rewrite ?sum_nil, ?sum_cons; lra. }
  induction l; [easy|]. cbn [list_prod]. now rewrite E, sum_map, sum_cons, IHl.
Qed.

Lemma hall (P : profile) (x : allocation) S g :
  NoDup S -> In g S -> (forall i, weak_order (P i)) -> (forall i h, amount (x i h)) ->
  (forall U, needs P S x U <= portion U (pool S)) ->
  exists y, shares_out S y /\ forall i, In i S -> at_least (P i) (y i) (x i).
Proof.
  intros D G W A Hall.
  destruct (hall_for_cells P x S g (list_prod S houses) D G W A) with (s := pool S)
    as (y & Ay & Sums & Gets).
  - now intros [i h] [I _]%in_prod_iff.
  - intro h. apply amount_sum. intro i. apply amount_endowment.
  - intro U. rewrite sum_prod. apply Hall.
  - exists y. split; [split; [now intros -> | easy]|]. intros i I k. specialize (Gets i k).
    rewrite sum_prod, (sum_one _ _ i D I) in Gets; [now destruct (same_agent_spec i i)|].
    intros j _ J. apply sum_zero. now destruct (same_agent_spec j i).
Qed.

(* Hall's condition has room for member g to get more of the houses as good as w. *)
Definition room (P : profile) S (x : allocation) g w (U : house -> bool) :=
  portion U (pool S) + portion (inside (P g) U) (x g) - (needs P S x U + top (P g) (x g) w).

Lemma hall_with_gain (P : profile) (x : allocation) S g w :
  NoDup S -> In g S -> (forall i, weak_order (P i)) -> (forall i h, amount (x i h)) ->
  (forall U, needs P S x U <= portion U (pool S)) ->
  (forall U, inside (P g) U w = true -> 0 < room P S x g w U) ->
  exists y, shares_out S y /\ (forall i, In i S -> at_least (P i) (y i) (x i)) /\
            better (P g) (y g) (x g).
Proof.
  intros D G W A Hall Room. pose proof (W g) as [Complete Transitive].
  (* It gets e more of w, and as much less of d, its best holding below w, if it has one. *)
  assert (exists d (b : bool), (b = true -> P g d w = false /\ 0 < x g d) /\
            forall h, P g h w = false -> 0 < x g h ->
              b = true /\ P g d h = true) as (d & b & Held & Best).
  { destruct (best_of (P g) (fun h => P g h w = false /\ 0 < x g h) (W g)) as [N | (d & C & B)].
    - intro h. destruct (P g h w); [now right|]. destruct (Rlt_dec 0 (x g h)); tauto.
    - exists w, false. split; [easy|]. intros h ? ?. now destruct (N h).
    - exists d, true. auto. }
  destruct (least (room P S x g w) (filter (fun U => inside (P g) U w) (subsets houses))
                  (if b then x g d else 1)) as (e & Small & Least & E).
  assert (0 < e /\ amount e) as [Pe Ae].
  { destruct E as [-> | (U & [_ I%Room]%filter_In & ->)].
    - destruct b; [split; [now apply Held | easy] | split; [lra | apply amount_one]].
    - split; [easy|]. unfold room in *. apply amount_minus; [apply amount_plus.. | lra].
      + apply amount_portion. intro. apply amount_sum. intro. apply amount_endowment.
      + now apply amount_portion.
      + apply amount_sum. intro. now apply amount_portion.
      + now apply (amount_portion (fun a => P g a w)). }
  set (up := fun h => x g h - only d (if b then e else 0) h + only w e h).
  assert (Up : forall U, portion U up =
                 portion U (x g) - (if U d then if b then e else 0 else 0) + if U w then e else 0).
  { intro U. unfold up. now rewrite portion_plus, portion_minus, !portion_only. }
  destruct (hall P (fun i => if same_agent i g then up else x i) S g D G W) as (y & Y & L).
  - intros i h. destruct (same_agent i g); [|easy]. apply amount_plus; [|now apply amount_if].
    apply amount_minus; [easy | now apply amount_if, amount_if |]. unfold only.
    pose proof (amount_not_negative _ (A g h)). now destruct (same_house_spec h d) as [-> |], b.
  - intro U. apply Rle_trans
      with (needs P S x U + (portion (inside (P g) U) up - portion (inside (P g) U) (x g))).
    { rewrite <- (sum_member S g (fun _ => _ - _) D G). unfold needs. rewrite <- sum_plus.
      apply sum_le. intros i _. destruct (same_agent_spec i g) as [-> |]; lra. }
    rewrite Up. specialize (Hall U).
    destruct (inside (P g) U w) eqn:Iw; [|destruct (inside _ U d), b; lra].
    destruct (inside (P g) U d && b) eqn:Id; [apply andb_prop in Id as [-> ->]; lra|].
    assert (R : e <= room P S x g w U) by (apply Least, filter_In; auto using in_subsets).
    enough (portion (inside (P g) U) (x g) <= top (P g) (x g) w)
      by (unfold room in R; destruct (inside _ U d), b; lra).
    apply sum_le. intros h _. destruct (amount_not_negative _ (A g h)) as [Ph | <-];
      destruct (inside (P g) U h) eqn:Ih, (P g h w) eqn:O; try lra.
    destruct (Best h O Ph) as [-> B]. rewrite (proj2 (inside_iff _ _ _)) in Id; [easy|].
    intros k K. apply (proj1 (inside_iff _ _ _) Ih). eauto.
  - assert (T : forall k, top (P g) (x g) k + (if P g w k then if P g d k && b then 0 else e else 0)
                          <= top (P g) (y g) k).
    { intro k. eapply Rle_trans; [|apply (L g G k)]. destruct (same_agent_spec g g); [|easy].
      change (top (P g) ?z k) with (portion (fun a => P g a k) z). rewrite Up.
      destruct (P g d k) eqn:Dk, b, (P g w k) eqn:Wk; cbn [andb]; try lra.
      destruct Held as [O _], (Complete d w) as [C | C]; try congruence.
      now rewrite (Transitive _ _ _ C Dk) in Wk. }
    assert (Lg : at_least (P g) (y g) (x g)).
    { intro k. specialize (T k). destruct (P g w k), (P g d k && b); lra. }
    exists y. split; [easy|]. split; [|split; [easy|]].
    + intros i I. specialize (L i I). destruct (same_agent_spec i g); now subst.
    + exists w. specialize (T w). rewrite (as_good_as_itself _ w (W g)) in T.
      destruct b; [rewrite (proj1 (Held eq_refl)) in T | rewrite andb_false_r in T];
        cbn [andb] in T; lra.
Qed.

(* Hall's condition fails on a union of top sets, or has no room where a member is to gain. *)
Definition Portion (U : house -> bool) (X : house -> term) :=
  Sum houses (fun h => if U h then X h else Const 0).
Definition covered (P : profile) S (U : house -> bool) (h : house) :=
  existsb (fun i => inside (P i) U h) S.
Definition Hall_at p (gains : list (agent * option house)) (U : house -> bool) :=
  let P := listed p in let S := map fst gains in
  let Needs := Sum S (fun i => Portion (inside (P i) U) (Cell p i)) in
  let Pool := Portion U (fun h => Sum S (fun i => Owned i h)) in
  Gt Needs Pool :: flat_map (fun '(g, wish) =>
    match wish with
    | Some w => if inside (P g) U w then
        [Ge (Plus Needs (Top (P g) (Cell p g) w)) (Plus Pool (Portion (inside (P g) U) (Cell p g)))]
      else []
    | None => []
    end) gains.
Definition Coalition p (gains : list (agent * option house)) :=
  let S := map fst gains in
  let is_union U := some_house U && each_house (fun h => implb (U h) (covered (listed p) S U h)) in
  flat_map (Hall_at p gains) (filter is_union (subsets houses)).

Lemma value_Portion (f : mechanism) U X : value f (Portion U X) = portion U (values f X).
Proof.
  unfold Portion. rewrite value_Sum. apply sum_eq. intros k _.
  destruct (U k); [easy | apply Q2R_zero].
Qed.

Lemma never_Coalition (f : mechanism) p gains g w : let S := map fst gains in
  Forall (fails f) (Coalition p gains) -> NoDup S -> In (g, Some w) gains ->
  exists y, shares_out S y /\ (forall i, In i S -> at_least (listed p i) (y i) (f (listed p) i)) /\
            better (listed p g) (y g) (f (listed p) g).
Proof.
  intros S F%Forall_flat_map D I. pose proof (in_map fst _ _ I : In g S) as G.
  pose proof (listed_weak_order p) as W. set (P := listed p) in *. set (x := f P).
  enough (C : forall U, needs P S x U <= portion U (pool S) /\
                        (inside (P g) U w = true -> 0 < room P S x g w U))
    by (apply (hall_with_gain P x S g w D G W (listed_amount f p)); apply C).
  (* Only the part V of U that lies in the members' top sets matters. *)
  intro U. set (V := covered P S U).
  assert (VU : forall h, V h = true -> U h = true).
  { intros h (i & _ & J)%existsb_exists. apply (proj1 (inside_iff _ _ _) J), as_good_as_itself, W. }
  assert (Same : forall i, In i S -> inside (P i) V = inside (P i) U).
  { intros i J. extensionality h. apply eq_true_iff_eq. rewrite !inside_iff. split; [auto|].
    intros K k O. apply existsb_exists. exists i. split; [easy|]. apply inside_iff.
    intros a Oa. exact (K a (proj2 (W i) _ _ _ Oa O)). }
  assert (Pp : forall h, 0 <= pool S h).
  { intro h. apply amount_not_negative, amount_sum. intro. apply amount_endowment. }
  assert (Less : portion V (pool S) <= portion U (pool S)).
  { apply sum_le. intros h _. specialize (VU h). specialize (Pp h).
    destruct (V h); [rewrite VU by easy | destruct (U h)]; lra. }
  destruct (some_house V) eqn:Some.
  - assert (FV : Forall (fails f) (Hall_at p gains V)).
    { apply (proj1 (Forall_forall _ _) F), filter_In. split; [apply in_subsets|]. rewrite Some.
      apply forallb_forall. intros h _. destruct (V h) eqn:Vh; [|easy].
      apply existsb_exists in Vh as (i & J & K). apply existsb_exists. exists i. rewrite (Same i J).
      exact (conj J K). }
    assert (N : value f (Sum S (fun i => Portion (inside (P i) V) (Cell p i))) = needs P S x U).
    { rewrite value_Sum. apply sum_eq. intros i J. now rewrite value_Portion, Same. }
    assert (O : value f (Portion V (fun h => Sum S (fun i => Owned i h))) = portion V (pool S)).
    { rewrite value_Portion. f_equal. extensionality h. apply value_Sum. }
    apply Forall_cons_iff in FV as [A B%Forall_flat_map]. fold P S in A, B. cbn [fails] in A.
    split; [lra|]. intro Iw. pose proof (proj1 (Forall_forall _ _) B _ I) as R. cbn beta iota in R.
    rewrite (Same g G), Iw in R. apply Forall_inv in R. cbn [fails value] in R.
    rewrite N, O, value_Top, value_Portion in R. change (values f (Cell p g)) with (x g) in R.
    unfold room. lra.
  - assert (None : forall i h, In i S -> inside (P i) U h = false).
    { intros i h J. apply not_true_is_false. intro K. apply not_true_iff_false in Some. apply Some.
      apply existsb_exists. exists h. split; [apply in_houses|]. apply existsb_exists. eauto. }
    split; [|rewrite (None g w G); discriminate]. unfold needs. rewrite sum_zero.
    + apply amount_not_negative, amount_portion. intro. apply amount_sum. intro.
      apply amount_endowment.
    + intros i J. apply sum_zero. intros h _. now rewrite None.
Qed.

Definition is_to_gain (member : agent * option house) := if snd member then true else false.
