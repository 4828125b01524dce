#!/usr/bin/python3
"""MILP-U-BW in PuLP: the model that templates/mapping/paper.tmpl writes for the
guarantee "bandwidth", without protection or risk groups. It is a peer in the
generation benchmark, and has the same rows, columns and nonzeros, which it prints.

    /usr/bin/python3 mapping_pulp.py mapping-23.dat model.lp

The data file is mapping.mod's. It lists each fiber and each IP link once; none may
be parallel:

    param fraction := 0.3333333333333333;
    set NODES := n1 n2 n3;
    set FIBERS := n1 n2  n2 n3  n1 n3;
    set LINKS := n1 n2  n2 n3  n1 n3;
    end;

Rows are built from lists of terms, PuLP's quickest way, and never with operators.
"""

import re
import sys

import pulp


def read_data(path):
    with open(path, encoding="utf-8") as file:
        text = re.sub(r"/\*.*?\*/", "", file.read(), flags=re.S)
    words = {name: body.split() for name, body in re.findall(r"(\w+)\s*:=([^;]*);", text)}
    fibers, links = (list(zip(words[name][::2], words[name][1::2])) for name in ("FIBERS", "LINKS"))
    return float(words["fraction"][0]), words["NODES"], fibers, links


def both_ways(edges):
    return edges + [(b, a) for a, b in edges]


def signed_arcs(nodes, arcs):
    """Returns the arcs that leave each node, with 1, and that enter it, with -1."""
    at = {node: [] for node in nodes}
    for arc in arcs:
        at[arc[0]].append((arc, 1))
        at[arc[1]].append((arc, -1))
    return at


def build(fraction, nodes, fibers, links):
    arcs, ip_arcs = both_ways(fibers), both_ways(links)
    label = {arc: "_".join(arc) for arc in arcs + ip_arcs}
    model = pulp.LpProblem("mapping", pulp.LpMinimize)

    def add_row(name, terms, sense, right_side):
        model.addConstraint(pulp.LpConstraint(terms, sense, name, right_side))

    def conserve(name, flow, junctions, ends, amount):
        supply = {ends[0]: amount, ends[1]: -amount}
        for node in nodes:
            terms = [(flow[arc], sign) for arc, sign in junctions[node]]
            add_row(f"{name}_{node}", terms, pulp.LpConstraintEQ, supply.get(node, 0))

    route = {
        link: {arc: pulp.LpVariable(f"route_{label[link]}_{label[arc]}", cat=pulp.LpBinary) for arc in arcs}
        for link in links
    }
    model.setObjective(pulp.LpAffineExpression([(taken, 1) for link in links for taken in route[link].values()]))
    junctions, ip_junctions = signed_arcs(nodes, arcs), signed_arcs(nodes, ip_arcs)
    for link in links:
        conserve(f"connect_{label[link]}", route[link], junctions, link, 1)

    for fiber in fibers:
        flows = []
        for commodity in ip_arcs:
            index = f"{label[fiber]}_{label[commodity]}"
            flows.append({arc: pulp.LpVariable(f"reroute_{index}_{label[arc]}", 0) for arc in ip_arcs})
            conserve(f"survive_{index}", flows[-1], ip_junctions, commodity, fraction)
        for link in links:
            broken = [(route[link][fiber], 1), (route[link][fiber[::-1]], 1)]
            for arc in link, link[::-1]:
                terms = [(flow[arc], 1) for flow in flows] + broken
                add_row(f"available_{label[fiber]}_{label[arc]}", terms, pulp.LpConstraintLE, 1)
    return model


def main():
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    model = build(*read_data(sys.argv[1]))
    columns = model.writeLP(sys.argv[2])
    nonzeros = sum(len(row) for row in model.constraints.values())
    print(f"{len(model.constraints)} rows, {len(columns)} columns, {nonzeros} nonzeros")


if __name__ == "__main__":
    main()
