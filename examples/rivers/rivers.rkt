#lang datalog
feeds(spring, brook). feeds(brook, river). feeds(river, sea).
reaches(A, B) :- feeds(A, B).
reaches(A, B) :- feeds(A, C), reaches(C, B).
reaches(X, river)?
feeds(spring, brook)~
reaches(X, river)?
