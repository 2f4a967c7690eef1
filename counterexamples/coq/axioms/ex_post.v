(* The assignment is the mean of a lottery over whole assignments, each of them efficient. In
   each, an agent's number of units is its mean number, rounded up or down. *)
Definition efficient_draw (P : profile) (x y : allocation) : Prop :=
  hands_out y /\ (forall i h, exists n : Z, y i h = IZR n) /\
  (forall i, -1 < sum houses (y i) - sum houses (x i) < 1) /\
  ~ exists z, hands_out z /\
      (forall i, at_least (P i) (z i) (y i)) /\ exists i, better (P i) (z i) (y i).
Definition ex_post_efficient_at (P : profile) (x : allocation) : Prop :=
  exists lottery : list (R * allocation),
    (forall chance y, In (chance, y) lottery -> 0 < chance /\ efficient_draw P x y) /\
    sum lottery fst = 1 /\
    forall i h, x i h = sum lottery (fun '(chance, y) => chance * y i h).

(* The draws are searched unit by unit. This looks for a cycle among the units of one. *)
Definition closes_cycle (P : profile) (units : list (agent * house)) (last : agent * house) :=
  let reach paths u :=
    if existsb (fun path => same_agent (fst (hd last path)) (fst u) &&
                            same_house (snd (hd last path)) (snd u)) paths then paths
    else match find (fun path => P (fst u) (snd (hd last path)) (snd u)) paths with
         | Some path => (u :: path) :: paths
         | None => paths
         end in
  find (fun path => negb (P (fst last) (snd last) (snd (hd last path))))
       (fold_left (fun paths _ => fold_left reach units paths) units [[last]]).
Fixpoint has_cycle (P : profile) (units starts : list (agent * house)) : bool :=
  match starts with
  | [] => false
  | u :: rest =>
    match closes_cycle P units u with
    | Some trades =>
      is_improvement P trades && forallb (fun c => (0 <? count units (fst c) (snd c))%Z) trades
    | None => has_cycle P units rest
    end
  end.

Definition weighed (w : agent -> house -> Q) (x : allocation) :=
  sum agents (fun i => sum houses (fun h => Q2R (w i h) * x i h)).

Definition units_of (h : house) : Q := sumQ agents (fun i => owns i h).

(* Whether every efficient draw that has these units weighs at most the limit. *)
Fixpoint all_draws (P : profile) (w : agent -> house -> Q) (limit : Q) (fuel : nat) units : bool :=
  let got i := inject_Z (sumZ houses (count units i)) in
  match fuel,
    find (fun h => (sumZ agents (fun i => count units i h) <? Qfloor (units_of h))%Z) houses with
  | S less, Some h =>
    each_agent (fun i => if Qle_bool (sumQ houses (owns i)) (got i) then true
                         else if has_cycle P ((i, h) :: units) [(i, h)] then true
                         else all_draws P w limit less ((i, h) :: units))
  | O, Some _ => false
  | _, None =>
    if Qle_bool (sumQ agents (fun i => sumQ houses (fun h =>
      w i h * inject_Z (count units i h))%Q)) limit
    then true
    else if some_agent (fun i => Qle_bool (got i + 1) (sumQ houses (owns i))) then true
    else has_cycle P units units
  end.

Lemma has_cycle_sound P x y units starts : efficient_draw P x y ->
  (forall i h, IZR (count units i h) <= y i h) -> has_cycle P units starts <> true.
Proof.
  intros ([A Supply] & _ & _ & E) Has. induction starts as [|u rest]; [easy|]. cbn [has_cycle].
  destruct (closes_cycle P units u) as [trades|]; [|easy]. intros [C Held]%andb_prop.
  destruct (trade P trades y C A) as (z & Az & Columns & _ & Gain).
  - intros c I%(proj1 (forallb_forall _ _) Held)%Z.ltb_lt%IZR_lt.
    exact (Rlt_le_trans _ _ _ I (Has _ _)).
  - apply E. exists z. split; [split; [easy | intro h; now rewrite Columns] | easy].
Qed.

Lemma whole_supply P x y h : efficient_draw P x y -> supply h = IZR (Qfloor (units_of h)).
Proof.
  intros ([_ Supply] & Whole & _).
  assert (exists n, supply h = IZR n) as [n E] by (rewrite <- Supply; now apply sum_whole).
  rewrite (Qfloor_comp _ (inject_Z n)), Qfloor_Z; [easy|].
  apply eqR_Qeq. unfold units_of. now rewrite Q2R_Z, Q2R_sum.
Qed.

Lemma all_draws_sound P x y w limit : keeps_totals x -> efficient_draw P x y -> forall fuel units,
  (forall i h, IZR (count units i h) <= y i h) -> all_draws P w limit fuel units = true ->
  weighed w y <= Q2R limit.
Proof.
  intros K D. pose proof D as ([_ Supply] & Whole & Near & _).
  assert (Owns : forall i, Q2R (sumQ houses (owns i)) = sum houses (x i))
    by (intro; now rewrite Q2R_sum, K).
  assert (Full : forall units, (forall i h, IZR (count units i h) <= y i h) ->
    find (fun h => (sumZ agents (fun i => count units i h) <? Qfloor (units_of h))%Z) houses =
      None ->
    all_draws P w limit 0 units = true -> weighed w y <= Q2R limit).
  { intros units Has F. cbn [all_draws]. rewrite F.
    assert (E : forall i h, IZR (count units i h) = y i h).
    { intros i h. destruct (Has i h) as [L | E]; [|easy].
      apply (sum_lt agents (fun j => IZR (count units j h)) (fun j => y j h) i) in L;
        auto using in_agents.
      rewrite Supply, (whole_supply P x y h D), <- IZR_sum in L. apply lt_IZR, Z.ltb_lt in L.
      now rewrite (find_none _ _ F h (in_houses h)) in L. }
    destruct (Qle_bool _ limit) eqn:L; [intros _ | destruct (some_agent _) eqn:Short].
    - apply Qle_bool_imp_le, Qle_Rle in L. refine (Rle_trans _ _ _ _ L). rewrite Q2R_sum.
      apply sum_le. intros i _. rewrite Q2R_sum. apply sum_le. intros h _.
      rewrite Q2R_mult, Q2R_Z, E. lra.
    - apply some_agent_true in Short as (i & S%Qle_bool_imp_le%Qle_Rle).
      rewrite Q2R_plus, Owns, Q2R_Z, IZR_sum, (sum_eq _ _ (y i)) in S by easy.
      rewrite (Q2R_Z 1 : Q2R 1 = 1) in S.
      specialize (Near i). lra.
    - now intros C%(has_cycle_sound P x y). }
  induction fuel as [|less IH]; intros units Has; specialize (Full units Has); revert Full;
    cbn [all_draws]; destruct (find _ houses) as [h|] eqn:F; auto; [easy|]. intros _ Each.
  apply find_some in F as [_ L%Z.ltb_lt%IZR_lt].
  rewrite IZR_sum, <- (whole_supply P x y h D), <- Supply in L.
  apply sum_lt_somewhere in L as (i & _ & L). apply each_agent_true with (i := i) in Each.
  assert (More : forall j k, IZR (count ((i, h) :: units) j k) <= y j k).
  { intros j k. unfold count. cbn [filter fst snd].
    destruct (same_agent_spec i j) as [<- |], (same_house_spec h k) as [<- |]; try apply Has.
    destruct (Whole i h) as [n E]. rewrite E in *. apply lt_IZR in L. apply IZR_le.
    unfold count in L. cbn [andb length]. lia. }
  destruct (Qle_bool _ _) eqn:Room.
  2: { destruct (has_cycle P ((i, h) :: units) _) eqn:C; [|exact (IH _ More Each)].
       now apply (has_cycle_sound P x y) in C. }
  apply Qle_bool_imp_le, Qle_Rle in Room. rewrite Owns, Q2R_Z in Room.
  destruct (sum_whole houses (y i) (Whole i)) as [n E].
  apply (sum_lt houses (fun k => IZR (count units i k)) (y i) h) in L; auto using in_houses.
  rewrite <- IZR_sum, E in L. apply lt_IZR, Zlt_le_succ, IZR_le in L. rewrite succ_IZR in L.
  specialize (Near i). lra.
Qed.

Definition bounds_draws (P : profile) w limit units :=
  if some_house (fun h => negb (Qeq_bool (units_of h) (inject_Z (Qfloor (units_of h))))) then true
  else all_draws P w limit (Z.to_nat (Qfloor (sumQ houses units_of))) units.

Lemma bounds_draws_sound P x y w limit units :
  bounds_draws P w limit units = true -> keeps_totals x -> efficient_draw P x y ->
  (forall i h, IZR (count units i h) <= y i h) -> weighed w y <= Q2R limit.
Proof.
  unfold bounds_draws. intros B K D Has. destruct (some_house _) eqn:Split.
  - apply some_house_true in Split as (h & []%negb_true_iff%Qeq_bool_neq). apply eqR_Qeq.
    rewrite Q2R_Z, <- (whole_supply _ _ _ h D). apply Q2R_sum.
  - exact (all_draws_sound _ _ y w limit K D _ _ Has B).
Qed.

Definition Weighed p (w : agent -> house -> Q) (limit : Q) :=
  [Ge (Const limit) (Sum agents (fun i => Sum houses (fun h => Times (w i h) (Cell p i h))))].

Lemma holds_Weighed f p w limit : assumed f ->
  (forall y, efficient_draw (listed p) (f (listed p)) y -> weighed w y <= Q2R limit) ->
  holds f (Weighed p w limit).
Proof.
  intros H B. destruct (has_ex_post_efficient f H p) as (lottery & Draws & One & Mean).
  apply holds_Ge. cbn [value]. apply Rle_trans with (sum lottery (fun '(c, y) => c * weighed w y)).
  - apply Req_le. rewrite value_Sum.
    transitivity (sum agents (fun i => sum lottery (fun '(c, y) =>
      c * sum houses (fun h => Q2R (w i h) * y i h)))).
    + apply sum_eq. intros i _. rewrite value_Sum. cbn [value].
      rewrite (sum_eq _ _ (fun h => sum lottery (fun cy =>
        Q2R (w i h) * let '(c, y) := cy in c * y i h)))
        by (intros h _; now rewrite sum_times, Mean).
      rewrite sum_swap. apply sum_eq. intros [c y] _. rewrite <- sum_times. apply sum_eq.
      intros; ring.
    + rewrite sum_swap. apply sum_eq. intros [c y] _. apply sum_times.
  - rewrite <- (Rmult_1_r (Q2R limit)), <- One, <- sum_times. apply sum_le.
    intros [c y] [C D%B]%Draws. cbn [fst]. nra.
Qed.

(* Clause "ex-post": profile agent house. *)
Lemma ex_post_clause p i h :
  let w j k := if same_agent i j && same_house h k then 1%Q else 0%Q in
  valid (provided (bounds_draws (listed p) w 0 [(i, h)]) (UnlessTotals p ++ Weighed p w 0)).
Proof.
  intro w. apply valid_provided. intros B f H [K%(never_UnlessTotals f p H) F]%Forall_app.
  revert F. apply (holds_Weighed f p w 0 H). intros y D. pose proof D as ([A _] & Whole & _).
  destruct (Whole i h) as [n E], (Z_lt_le_dec 0 n) as [Has | Lacks%IZR_le].
  - apply (bounds_draws_sound _ _ y w 0 _ B K D). intros j k. unfold count. cbn [filter fst snd].
    destruct (same_agent_spec i j), (same_house_spec h k); try apply amount_not_negative, A.
    subst. rewrite E. apply IZR_le. cbn [andb length]. lia.
  - rewrite Q2R_zero. apply Req_le, sum_zero. intros j _. apply sum_zero. intros k _. unfold w.
    pose proof (amount_not_negative _ (A i h)).
    destruct (same_agent_spec i j), (same_house_spec h k); subst; cbn [andb]; rewrite ?Q2R_zero;
      nra.
Qed.

(* Clause "ex-post": profile weights at_most. *)
Lemma ex_post_weights_clause p rows limit :
  valid (provided (bounds_draws (listed p) (offer rows) limit [])
                  (Unbalanced p ++ Weighed p (offer rows) limit)).
Proof.
  apply valid_provided. intros B f H [K%never_Unbalanced F]%Forall_app. revert F.
  apply (holds_Weighed f p _ _ H). intros y D. apply (bounds_draws_sound _ _ y _ _ _ B K D).
  intros i h. apply amount_not_negative, D.
Qed.

Lemma ex_post_efficient_moved {s t} : renaming s t -> forall P x,
  ex_post_efficient_at P x -> ex_post_efficient_at (renamed s t P) (moved s t x).
Proof.
  intros N P x (lottery & Draws & One & Mean).
  exists (map (fun cy => (fst cy, moved s t (snd cy))) lottery). split; [|split].
  - intros ? ? ([c y] & [= <- <-] & (C & A & Whole & Near & E)%Draws)%in_map_iff. split; [easy|].
    split; [now apply (hands_out_moved N)|]. split; [intros; apply Whole|]. split.
    + intro i. unfold moved. rewrite !(sum_houses_moved N). apply Near.
    + intros (u & U & L & i & B). destruct (every_allocation N u) as [z ->]. apply E.
      exists z. split; [now apply (hands_out_moved N)|]. split.
      * intro j. destruct (every_agent N j) as [k ->]. apply (at_least_moved N), L.
      * exists (s i). now apply (better_moved N).
  - now rewrite sum_map.
  - intros i h. rewrite sum_map. unfold moved. rewrite Mean. apply sum_eq. now intros [].
Qed.
