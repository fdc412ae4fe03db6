import { type ComponentChildren, Fragment, options } from 'preact';
import { withoutBidiControls } from '../pipeline/text/display.js';

function spelledOut(children: ComponentChildren): ComponentChildren {
  if (typeof children === 'string') return withoutBidiControls(children);
  return Array.isArray(children) ? children.map(spelledOut) : children;
}

/** Done for every element, so that no page can forget it and let a name reorder the text around it. */
export function spellOutBidiControls(): void {
  const next = options.vnode;
  options.vnode = (vnode) => {
    const { type, props } = vnode;
    if ((typeof type === 'string' || type === Fragment) && props.children)
      props.children = spelledOut(props.children);
    next?.(vnode);
  };
}
