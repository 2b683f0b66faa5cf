package main

import "github.com/uepldpc/uepldpc/internal/asmgen/a64"

// The twins of this file are fixed.Rule.Check and fixedArithmetic.updateCheck at 8 bits.
// NEON follows them more closely than x86 can: its table look-up gives 0 beyond the table,
// and its magnitude of -128 is 127.

var narrowRules = []string{"amin", "oms", "nms"}

// A neonRule is the arithmetic that both layouts share.
type neonRule struct {
	neon
	rule string
	work register
	held map[string]register
}

// newRule keeps the constants that each edge needs in registers.
func (n neon) newRule(rule string, work register) neonRule {
	r := neonRule{n, rule, work, map[string]register{}}
	if r.hold("Certain"); rule == "amin" {
		r.hold("Weight")
	}
	return r
}

func (r neonRule) hold(name string) { r.held[name] = r.constant(name) }

func (r neonRule) constant(name string) register {
	if x, ok := r.held[name]; ok {
		return x
	}
	return r.load(r.work, slotOffset(name))
}

func (r neonRule) lookUp(table string, x register) register {
	return r.Do(a64.TBL, r.constant(table), x)
}

// A neonCheck is a vector of checks on its way through an update.
type neonCheck struct {
	neonRule
	least, second, signs register
	bias, weights        register
	reach, toRest        register // reach is toWeakest + least
}

func (r neonRule) newCheck() *neonCheck {
	return &neonCheck{neonRule: r, least: r.clone(r.constant("Certain")), second: r.clone(r.constant("Certain")), signs: r.zero()}
}

// survey takes in an edge's extrinsic value, and returns its magnitude.
func (c *neonCheck) survey(t register) register {
	a := c.Do(a64.SQABS, t)
	c.accumulate(a64.EOR, c.signs, t)
	c.accumulate(a64.UMIN, c.second, c.Do(a64.UMAX, c.least, a))
	c.accumulate(a64.UMIN, c.least, a)
	return a
}

// startWeighing follows the survey under amin. Then each magnitude is weighed.
func (c *neonCheck) startWeighing() { c.bias, c.weights = c.Do(a64.NEG, c.second), c.zero() }

func (c *neonCheck) weigh(a register) { c.accumulate(a64.UQADD, c.weights, c.weight(a)) }

func (c *neonCheck) weight(a register) register {
	return c.lookUp("Weight", c.Do(a64.SRHADD, a, c.bias))
}

func (c *neonCheck) answer() {
	if c.rule != "amin" {
		c.reach, c.toRest = c.Do(a64.ADD, c.shrink(c.second), c.least), c.shrink(c.least)
		return
	}
	// The weakest edge is taken out again, as is WeightOne, the table's first entry.
	excess := c.Do(a64.UQSUB, c.weights, c.Do(a64.ADD, c.weight(c.least), c.Do(a64.DUP0, c.constant("Weight"))))
	raised := c.Do(a64.ADD, c.second, c.Do(a64.UQSUB, c.second, c.constant("MinSumFrom")))
	x := c.Do(a64.ADD, raised, c.lookUp("LogComplement", c.Do(a64.USHR(8, 2), excess)))
	toWeakest := c.Do(a64.UMIN, c.Do(a64.ADD, c.lookUp("Lift", x), c.Do(a64.UQSUB, x, c.constant("LogLimit"))), c.second)

	jacobian := c.constant("Jacobian")
	c.reach = c.Do(a64.ADD, toWeakest, c.least)
	upper := c.Do(a64.ADD, c.Do(a64.UMIN, toWeakest, c.least), c.Do(a64.TBL, jacobian, c.reach))
	c.toRest = c.Do(a64.UQSUB, upper, c.Do(a64.TBL, jacobian, c.Do(a64.UABD, toWeakest, c.least)))
}

func (r neonRule) shrink(a register) register {
	if r.rule == "oms" {
		return r.Do(a64.UQSUB, a, r.constant("Offset"))
	}
	negated, factor := r.Do(a64.NEG, a), r.constant("NegatedFactor")
	return r.Do(a64.UZP1, r.Do(a64.SQRDMULHH, r.Do(a64.SXTL, negated), factor), r.Do(a64.SQRDMULHH, r.Do(a64.SXTL2, negated), factor))
}

// updated returns the posterior of an edge that brought t, of magnitude a.
func (c *neonCheck) updated(t, a register) register {
	message := c.Do(a64.UMAX, c.Do(a64.UQSUB, c.reach, a), c.toRest)
	c.accumulate(a64.AND, message, c.Do(a64.CMHI, c.constant("Certain"), a))
	negative := c.Do(a64.CMLT0, c.Do(a64.EOR, t, c.signs))
	return c.Do(a64.SQADD, t, c.Do(a64.SUB, c.Do(a64.EOR, message, negative), negative))
}
