(* Written by graal-replay export. *)
theory "demo_SampleTest"
  imports UnitTesting
begin

definition graph_f_1 :: IRGraph where
  "graph_f_1 = irgraph [
  (0, (StartNode None 2), VoidStamp),
  (1, (ParameterNode 0), IntegerStamp 32 (-2147483648) (2147483647)),
  (2, (ReturnNode (Some 3) None), VoidStamp),
  (3, (AddNode 1 1), IntegerStamp 32 (-2147483648) (2147483647))
  ]"

definition unit_f_2 :: Program where
  "unit_f_2 = Map.empty (
  ''demo.Sample.f(I)I'' \<mapsto> graph_f_1
  )"
lemma "program_test (unit_f_2, JVMClasses []) ''demo.Sample.f(I)I'' [(new_int 32 (1))] (new_int 32 (2))" by eval (* ab *)

end
