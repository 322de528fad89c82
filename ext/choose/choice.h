/* Chooses at most one option for each train so that none conflict, and says what is proved. */
#ifndef RAIL_CHOOSE_CHOICE_H
#define RAIL_CHOOSE_CHOICE_H

#include "choose/model.h"
#include "solve/solve.h"

typedef enum { OUTCOME_OPTIMAL, OUTCOME_FEASIBLE, OUTCOME_INFEASIBLE, OUTCOME_UNKNOWN } Outcome;

const char *outcome_name(Outcome outcome);

typedef struct {
    Question question;
    uint32_t *chosen; /* by train: an option, or NONE */
    Word *unwanted;   /* the options that are worse than not running */
    Outcome outcome;
    int64_t objective, upper_bound; /* as worth */
    const char *solved_by;
} Choice;

/* `method` is "auto", the name of a technique, or that of one of the question's methods. The answer
 * is checked against the rules' own rows before this returns. */
bool choice_make(Choice *choice, Pool *pool, const Question *question, const char *method,
                 Solver *solver);

#endif
