#lang datalog
likes(ann, "tea"). likes(bo, tea).
drinks(X) :- likes(X, "tea").
