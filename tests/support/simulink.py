"""Small Simulink files. A system is its blocks (type, name, parameters, inner system) and lines (source, targets)."""

import itertools
import zipfile
from xml.sax.saxutils import escape, quoteattr


def block(kind, name, system=None, **parameters):
    return kind, name, parameters, system


def mdl(path, top):
    def text(value):
        return '"' + str(value).replace('"', '\\"').replace("\n", '\\n"\n"') + '"'

    def written(system):
        blocks, lines = system
        yield "System {"
        for kind, name, parameters, inner in blocks:
            yield f"Block {{\nBlockType {kind}\nName {text(name)}"
            yield from (f"{key} {text(value)}" for key, value in parameters.items())
            yield from written(inner) if inner else ()
            yield "}"
        for (source, port), targets in lines:
            yield f"Line {{\nSrcBlock {text(source)}\nSrcPort {port}"
            yield from (f"Branch {{\nDstBlock {text(target)}\nDstPort {target_port}" for target, target_port in targets)
            yield from "}" * (len(targets) + 1)
        yield "}"

    path.write_text("\n".join(["Model {", *written(top), "}"]))
    return path


def slx(path, top, split):
    parts, numbers = {}, itertools.count(1)

    def written(system):
        blocks, lines = system
        ids, body = {name: next(numbers) for _, name, _, _ in blocks}, ""
        for kind, name, parameters, inner in blocks:
            body += f'<Block BlockType="{kind}" Name={quoteattr(name)} SID="{ids[name]}">'
            body += "".join(f'<P Name="{key}">{escape(str(value))}</P>' for key, value in parameters.items())
            body += (written(inner) if inner else "") + "</Block>"
        for (source, port), targets in lines:
            branches = "".join(
                f'<Branch><P Name="Dst">{ids[target]}#in:{target_port}</P></Branch>' for target, target_port in targets
            )
            body += f'<Line><P Name="Src">{ids[source]}#out:{port}</P>{branches}</Line>'
        if not split:
            return f"<System>{body}</System>"
        name = f"system_{next(numbers)}"
        parts[f"simulink/systems/{name}.xml"] = f"<System>{body}</System>"
        return f'<System Ref="{name}"/>'

    parts["simulink/blockdiagram.xml"] = f"<ModelInformation><Model>{written(top)}</Model></ModelInformation>"
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path
