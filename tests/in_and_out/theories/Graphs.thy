section \<open>Single graphs, in each spelling. A \<open>value "static_test prose [] x"\<close> here is no test.\<close>

theory Graphs
  imports UnitTesting
begin

(* value "static_test commented_out [] (new_int 32 0)" (* comments nest *) *)

definition sum_to :: IRGraph where
  "sum_to = irgraph [
  (0, (StartNode (Some 2) 4), VoidStamp),
  (1, (ParameterNode 0), IntegerStamp 32 (-2147483648) (2147483647)),
  (2, (FrameState [] None None None), IllegalStamp),
  (3, (ConstantNode (new_int 32 (0))), IntegerStamp 32 (0) (0)),
  (4, (RefNode 5), VoidStamp), \<comment> \<open>passes control on\<close>
  (5, (EndNode), VoidStamp),
  (6, (LoopBeginNode [13, 5] None None 10), VoidStamp),
  (7, (ValuePhiNode 7 [15, 1] 6), default_stamp),
  (8, (ValuePhiNode 8 [16, 3] 6), default_stamp),
  (9, (IntegerLessThanNode 3 7), VoidStamp),
  (10, (IfNode 9 11 12), VoidStamp),
  (11, (BeginNode 13), VoidStamp),
  (12, (LoopExitNode 6 None 18), VoidStamp),
  (13, (LoopEndNode 6), VoidStamp),
  (14, (ConstantNode (IntVal32 (-1))), default_stamp),
  (15, (AddNode 7 14), default_stamp),
  (16, (AddNode 8 7), default_stamp),
  (17, (RefNode 8), default_stamp), (* stands for a value *)
  (18, (ReturnNode (Some 17) None), default_stamp)
  ]"
value "static_test sum_to [(new_int 32 (4))] (new_int 32 (10))"
value "static_test sum_to [(new_int 32 (4))] (new_int 32 (10))"
lemma no_turn: "static_test sum_to [IntVal 32 0] (IntVal32 0)" by eval
lemma ‹static_test sum_to [IntVal32 0x10] (IntVal32 136) ∧ static_test sum_to [IntVal32 1] (IntVal32 1)› by eval

text \<open>One graph at two widths; its stamps are stale.\<close>
definition shift :: IRGraph where
  "shift = irgraph [
  (3, (LeftShiftNode 1 2), default_stamp),
  (2, (ParameterNode 1), default_stamp),
  (1, (ParameterNode 0), IntegerStamp 32 0 1),
  (4, (ReturnNode (Some 3) None), VoidStamp),
  (0, (StartNode None 4), VoidStamp)]"
value "static_test shift [IntVal32 1, IntVal32 33] (IntVal32 2)"
value "static_test shift [IntVal64 1, IntVal64 63] (IntVal 64 9223372036854775808)"
value "static_test shift [new_int 8 1, IntVal32 7] (new_int 8 (-128))"

text \<open>Integers as conditions, and conditions as integers.\<close>
definition neither :: IRGraph where
  "neither = irgraph [
  (0, (StartNode None 5), VoidStamp),
  (1, (ParameterNode 0), default_stamp),
  (2, (ParameterNode 1), default_stamp),
  (3, (ShortCircuitOrNode 1 2), default_stamp),
  (4, (LogicNegationNode 3), default_stamp),
  (5, (ReturnNode (Some 4) None), VoidStamp)]"
value "static_test neither [IntVal64 0, IntVal64 0] (IntVal32 1)"
value "static_test neither [IntVal64 0, IntVal64 4294967296] (IntVal32 0)"

definition nothing :: IRGraph where
  "nothing = irgraph [(0, (StartNode None 1), VoidStamp), (1, (ReturnNode None None), VoidStamp)]"
value "static_test nothing [] (ObjRef None)"
value "static_test nothing [] VOID_RETURN"

definition last_square :: IRGraph where
  "last_square = irgraph [
  (0, (StartNode None 2), VoidStamp),
  (1, (ParameterNode 0), default_stamp),
  (2, (NewArrayNode 1 None 3), ObjectStamp ''[J'' True True False),
  (3, (ArrayLengthNode 2 8), default_stamp),
  (4, (ConstantNode (new_int 32 1)), default_stamp),
  (5, (SubNode 3 4), default_stamp),
  (6, (SignExtendNode 32 64 5), default_stamp),
  (7, (MulNode 6 6), default_stamp),
  (8, (StoreIndexedNode None 7 None 5 None 2 9), VoidStamp),
  (9, (LoadIndexedNode 5 None 2 10), IntegerStamp 64 (0) (9223372036854775807)),
  (10, (ReturnNode (Some 9) None), VoidStamp)]"
value "static_test last_square [IntVal32 4] (IntVal64 9)"

end
