format: jb-book
root: book/00_welcome
parts:
  - caption: The method
    chapters:
      - file: book/01_constraints
      - file: book/02_derivation
      - file: book/03_algorithm
  - caption: The paper's examples
    chapters:
      - file: book/04_two_circles
      - file: book/05_qcqp
      - file: book/06_mpcc
  - caption: What can be proved
    chapters:
      - file: book/07_bounded_mu
      - file: book/08_descent
      - file: book/09_guarantee
  - caption: In practice
    chapters:
      - file: book/10_repair
      - file: book/11_own_problem
  - caption: Past the paper
    chapters:
      - file: book/12_controller
      - file: book/13_convergence
      - file: book/14_learned_model
      - file: book/15_budget
  - caption: Inequalities, and an ending
    chapters:
      - file: book/16_inequalities
      - file: book/17_one_more_line
  - caption: Appendix
    chapters:
      - file: book/terms
      - file: book/notation
      - file: book/claims
      - file: book/references
      - file: book/api
      - file: book/teaching
      - file: book/benchmarks
      - file: book/publishing
      - file: book/contributing
